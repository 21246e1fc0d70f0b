// What Gmsh does after it has read the user's file. The texts are fixed: values come by -setnumber, in the file's
// own unit. fvlbmSize is 0 where no size is stated.

/** A regular tetrahedron's volume is 0.118 times its edge cubed, and Gmsh's are on average near twice that. */
const REFUSE_TOO_FINE = `
If (volume / (0.2 * Mesh.MeshSizeMax^3) > fvlbmMostCells)
  Error("this size would give about %.1g cells, and the limit is %g. A size is in the unit of the scaled mesh",
    volume / (0.2 * Mesh.MeshSizeMax^3), fvlbmMostCells);
  Exit;
EndIf
`;

const SIZES = `
Mesh.MeshSizeMax = fvlbmSize > 0 ? fvlbmSize : General.BoundingBoxSize / 30;
Mesh.MeshSizeFromPoints = 0;
`;

const SAVE_ALL = "Mesh.SaveAll = 1;\n";

/**
 * Solids that touch must share the surface between them, or it would be a wall. A narrow bore gets 20 sides, and loses
 * under 2% of its section, where Gmsh's default of 7 would lose 13%.
 */
const STEP = `
SetFactory("OpenCASCADE");
solids() = Volume{:};
If (#solids() > 1)
  BooleanFragments{ Volume{solids()}; Delete; }{}
  solids() = Volume{:};
EndIf
volume = 0;
For i In {1:#solids():1}
  volume += Abs(Mass Volume{solids(i - 1)});
EndFor
${SIZES}
Mesh.MeshSizeFromCurvature = 20;
Mesh.MeshSizeMin = Mesh.MeshSizeMax / 5;
${REFUSE_TOO_FINE}${SAVE_ALL}`;

/** Under the 45° of a chamfer, and over the angle between the facets of a round surface. */
export const SHARP_ANGLE = (40 * Math.PI) / 180;

/** Parts the triangles into surfaces at the sharp edges, so that each can be meshed anew. */
const STL = `
volume = fvlbmVolume;
${SIZES}${REFUSE_TOO_FINE}
ClassifySurfaces{${SHARP_ANGLE}, 1, 1, ${SHARP_ANGLE}};
CreateGeometry;
Surface Loop(1) = Surface{:};
Volume(1) = {1};
${SAVE_ALL}`;

/** The stated size replaces the script's own upper limit, and holds whatever factors the script has set. */
const GEO = `
If (fvlbmSize > 0)
  If (Mesh.NbNodes > 0 && Mesh.MeshSizeMax != fvlbmSize)
    Error("the script makes a mesh with its own Mesh.MeshSizeMax, so the size would have no effect. Remove one of them");
    Exit;
  EndIf
  Mesh.MeshSizeMax = fvlbmSize / (Mesh.MeshSizeFactor * Mesh.ScalingFactor);
  If (General.BoundingBoxSize > 1e5 * Mesh.MeshSizeMax)
    Error("the geometry is over 100,000 times this size. A size is in the unit of the scaled mesh");
    Exit;
  EndIf
EndIf
`;

const FORMAT = "Mesh.MshFileVersion = 4.1;\nMesh.Binary = 1;\nMesh.PartitionSplitMeshFiles = 0;\n";

export const SCRIPTS = {
  geo: GEO + FORMAT,
  step: STEP + FORMAT,
  stl: STL + FORMAT,
  unv: SAVE_ALL + FORMAT,
  med: SAVE_ALL + FORMAT,
  cgns: SAVE_ALL + FORMAT,
};
