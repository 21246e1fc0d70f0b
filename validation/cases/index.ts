// Every case, in the order of the page.
import type { ValidationCase } from "../case.ts";
import { ANALYSIS_CASES } from "./analysis-rows.ts";
import { brinkman } from "./brinkman.ts";
import { CAVITY_CASES } from "./cavity.ts";
import { CHEW_SHU_PENG_CASES } from "./chew-shu-peng.ts";
import { CONVECTION_ONSET_CASES } from "./convection-onset.ts";
import { cylinder } from "./cylinder.ts";
import { EXACT_SCALAR_CASES } from "./exact-scalars.ts";
import { EXACT_STEADY_CASES } from "./exact-steady.ts";
import { EXACT_TRANSIENT_CASES } from "./exact-transient.ts";
import { GAS_CASES } from "./gas/index.ts";
import { heatedCavity } from "./heated-cavity.ts";
import { IMAGE_CASES } from "./images.ts";
import { manufactured } from "./manufactured.ts";
import { MIXER_CASES } from "./mixers.ts";
import { nozzle } from "./nozzle.ts";
import { PRESET_CASES } from "./presets.ts";
import { RHEOLOGY_CASES } from "./rheology.ts";
import { SCHAFER_TUREK_CASES } from "./schafer-turek.ts";
import { SHEDDING_CASES } from "./shedding.ts";
import { sphere } from "./sphere.ts";
import { step } from "./step.ts";
import { survey } from "./survey.ts";
import { thirdParty } from "./third-party.ts";
import { CASES_IN_3D } from "./three-dimensions.ts";
import { TWO_FLUID_CASES } from "./two-fluids/index.ts";

export const CASES: readonly ValidationCase[] = [
  ...EXACT_STEADY_CASES,
  ...EXACT_TRANSIENT_CASES,
  ...CAVITY_CASES,
  ...CHEW_SHU_PENG_CASES,
  step,
  cylinder,
  sphere,
  ...SHEDDING_CASES,
  ...SCHAFER_TUREK_CASES,
  ...CASES_IN_3D,
  nozzle,
  ...RHEOLOGY_CASES,
  brinkman,
  heatedCavity,
  ...EXACT_SCALAR_CASES,
  manufactured,
  ...MIXER_CASES,
  ...IMAGE_CASES,
  thirdParty,
  survey,
  ...PRESET_CASES,
  ...ANALYSIS_CASES,
  ...CONVECTION_ONSET_CASES,
  ...GAS_CASES,
  ...TWO_FLUID_CASES,
];
