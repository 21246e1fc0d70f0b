// The WASM module in base64, for a server's bundle, which leaves wasm/pkg behind. scripts/bundle.ts writes the
// filled copy of this file, and package.json gives a browser the empty one instead.
export const base64: string = "";
