// The files that are handed to Gmsh. As in Gmsh itself, the extension tells the format.

export type GmshFormat = "geo" | "step" | "stl" | "unv" | "med" | "cgns";

const SYNONYMS: Readonly<Record<string, GmshFormat>> = { stp: "step", geo_unrolled: "geo" };

export function gmshFormatOf(path: string | URL | undefined): GmshFormat | undefined {
  const extension = /\.(geo|geo_unrolled|step|stp|stl|unv|med|cgns)$/i.exec(String(path))?.[1].toLowerCase();
  return extension ? (SYNONYMS[extension] ?? (extension as GmshFormat)) : undefined;
}
