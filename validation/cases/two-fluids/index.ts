// The cases of two fluids, in the order of the page.
import { BUBBLE_CASES } from "./bubbles.ts";
import { DROP_CASES } from "./drops.ts";
import { INSTABILITY_CASES } from "./instabilities.ts";
import { LAYER_CASES } from "./layers.ts";
import { drainage } from "./pores.ts";
import { VARIANT_CASES } from "./variants.ts";
import { WETTING_CASES } from "./wetting.ts";

export const TWO_FLUID_CASES = [
  ...DROP_CASES,
  ...WETTING_CASES,
  ...LAYER_CASES,
  ...BUBBLE_CASES,
  ...INSTABILITY_CASES,
  drainage,
  ...VARIANT_CASES,
];
