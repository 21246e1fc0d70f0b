/** The size of a mesh file, after any decompression. In text this is some 20 million tetrahedra. */
export const MAX_FILE_BYTES = 2 ** 30;

/** A little more than the nodes of the largest mesh of hexahedra. */
export const MAX_NODES = 25_000_000;

/** Real meshes shrink by a factor below 50. Deflate can reach 1032, which only wastes time and memory. */
export const MAX_GZIP_RATIO = 200;

/** A little more than the faces of the largest mesh of polyhedra. */
export const MAX_FACES = 150_000_000;

/** The patches, or the zones, of an OpenFOAM mesh. */
export const MAX_PATCHES = 100_000;
