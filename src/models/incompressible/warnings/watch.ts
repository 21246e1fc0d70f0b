// Reviews a run in time as it goes. A warning stays once it is raised, since all that follows rests on that flow.
import { showNumber } from "../../../check.ts";
import type { Problem } from "../../../flow/problem.ts";
import type { Forcing } from "../../../fvlbm/grid/grid.ts";
import type { FlowFields } from "../../../results/fields.ts";
import { flowRate } from "../../../results/loads.ts";
import type { Measurements } from "../../../results/summary.ts";
import { type Review, reviewOf, type Scales, type Warning } from "../../../results/warnings.ts";
import type { Model } from "../setup.ts";
import { LEAST_INFLOW } from "./backflow.ts";
import { illConditioned } from "./conditioning.ts";
import { type Drive, driveOf, wholeGravity } from "./drive.ts";
import { type Decay, energyGain, followDecay } from "./energy.ts";
import { type Motion, motionOf } from "./motion.ts";
import { bernoulliSpeed, diagonalOf, throughSpeed, unexplainedSpeed } from "./overshoot.ts";
import { checkInstant, type Setting, settingOf } from "./review.ts";

const BLANK = {
  /** Of the last step that was noted. */
  time: 0,
  /** The greatest so far, as in `Drive` and `Causes`. */
  imposed: 0,
  rate: 0,
  head: 0,
  drop: 0,
  push: 0,
  through: 0,
  initial: 0,
  /** The fluid's greatest speed at any inspection. */
  peak: 0,
  /** ∫ push dt: the speed that the body force can have given. */
  impulse: 0,
  /** Inspections to let pass before the energy must fall. */
  driven: 0,
  decay: undefined as Decay | undefined,
  /** At the last inspection, as in `Motion`. */
  speed: 0,
  noise: 0,
};

/** All that a checkpoint must keep of a watch. */
export interface WatchState {
  readonly memory: typeof BLANK;
  readonly raised: readonly (Warning & { readonly time: number })[];
}

/** A push below this part of ν²/L³ moves nothing: it is what rounding leaves where gravity was taken out. */
const NO_PUSH = 1e-9;

/** Of speed × area: what rounding leaves of the rate through a moving wall. */
const NO_RATE = 1e-12;

/** BDF2 carries on for a step or two after the forcing has stopped. */
const SETTLING = 2;

/** Each boundary may get these. Any other code is raised once. */
const BY_BOUNDARY = ["outletInflow", "notHydrostatic"];

const subjectOf = ({ code, message }: Warning) =>
  BY_BOUNDARY.includes(code) ? code + /"(\\.|[^"])*"/.exec(message)?.[0] : code;

export class Watch {
  /** For the stepper, so that the watch sees the forcing of each step without working it out again. */
  readonly model: Model;
  private readonly setting: Setting;
  private readonly reach: number;
  private memory = { ...BLANK };
  private raised: WatchState["raised"] = [];
  private latest: { time: number; forcing: Forcing; drive?: Drive } | undefined;

  constructor(problem: Pick<Problem, "boundaries" | "acceleration">, model: Model) {
    this.setting = settingOf(problem, model, true);
    this.reach = diagonalOf(model.problem.mesh);
    const forcingAt = (time: number) => {
      this.latest = { time, forcing: model.forcingAt(time) };
      return this.latest.forcing;
    };
    this.model = { ...model, forcingAt };
  }

  get state(): WatchState {
    return { memory: this.memory, raised: this.raised };
  }

  restore({ memory, raised }: WatchState): void {
    this.memory = { ...BLANK, ...memory };
    this.raised = raised;
  }

  private driveAt(time: number): Drive {
    const { model } = this;
    let { latest } = this;
    if (!latest || !(latest.time === time || model.problem.steady)) {
      latest = { time, forcing: model.forcingAt(time) };
    }
    latest.drive ??= driveOf(model, latest.forcing);
    this.latest = latest;
    return latest.drive;
  }

  /** Takes in the state that the run starts from, which need not fit its boundaries. */
  begin(fields: FlowFields, time: number): void {
    const { speed } = motionOf(fields, this.setting.size);
    this.memory = { ...BLANK, time, initial: speed, speed, decay: followDecay(fields) };
    this.note(time);
  }

  /** Takes in the forcing at the end of a step. */
  note(time: number): void {
    const { memory } = this;
    const { speed, rate, head, drop, push } = this.driveAt(time);
    const {
      kinematicViscosity,
      mesh: { dimension },
    } = this.model.problem;
    memory.imposed = Math.max(memory.imposed, speed);
    memory.rate = Math.max(memory.rate, rate);
    if (rate > NO_RATE * speed * this.reach ** (dimension - 1))
      memory.through = Math.max(memory.through, speed);
    memory.head = Math.max(memory.head, head);
    memory.drop = Math.max(memory.drop, drop);
    memory.push = Math.max(memory.push, push);
    memory.impulse += memory.push * (time - memory.time);
    memory.time = time;
    if (speed > 0 || push * this.reach ** 3 > NO_PUSH * kinematicViscosity ** 2) memory.driven = SETTLING;
  }

  private checkEnergy(fields: FlowFields, motion: Motion): Warning[] {
    const { memory } = this;
    const driven = memory.driven > 0;
    if (driven) memory.driven--;
    // Fluid may carry energy in through any opening.
    const free = !driven && !this.model.grid.openRegions.includes(1);
    memory.decay = free ? followDecay(fields, memory.decay) : undefined;
    return memory.decay ? energyGain(fields, motion, memory.decay) : [];
  }

  private checkBalance(fields: FlowFields, motion: Motion, time: number): Warning[] {
    const { memory } = this;
    memory.through = Math.max(memory.through, throughSpeed(fields));
    const free = Math.sqrt(2 * memory.head) + memory.impulse + memory.initial;
    const squeezed = () => bernoulliSpeed(fields, wholeGravity(this.model, time));
    const head = memory.drop + memory.push * this.reach;
    // A flow that only coasts from its initial state is driven by no pressure.
    const coasting = Math.sqrt(head) > motion.noise ? 0 : Infinity;
    return [
      ...illConditioned(
        this.model,
        fields,
        { ...memory, speed: memory.imposed },
        head,
        motion.noise + coasting,
      ),
      ...unexplainedSpeed(fields, motion, { ...memory, free }, squeezed),
      ...this.checkEnergy(fields, motion),
    ];
  }

  /** Puts the whole flow through the checks. */
  inspect(fields: FlowFields, time: number): void {
    const { setting, memory } = this;
    const drive = this.driveAt(time);
    const motion = motionOf(fields, setting.size);
    [memory.speed, memory.noise] = [motion.speed, motion.noise];
    memory.peak = Math.max(memory.peak, motion.speed);
    // What is left of a flow that has died away changes no result.
    const noise = Math.max(motion.noise, LEAST_INFLOW * memory.peak);
    const scaling = setting.ruler.measure(drive, (name) => flowRate(fields, name), motion);
    const found = [
      ...checkInstant(setting, fields, { motion: { ...motion, noise }, scaling, time }),
      ...this.checkBalance(fields, motion, time),
    ];
    for (const warning of found) {
      if (this.raised.some((old) => subjectOf(old) === subjectOf(warning))) continue;
      this.raised = [...this.raised, { ...warning, time }];
    }
  }

  /** The fluid's own speed, where the scales need it, is that of the last inspection. */
  scalesAt(time: number, { boundaries }: Pick<Measurements, "boundaries">): Scales {
    return this.setting.ruler.measure(this.driveAt(time), (name) => boundaries[name].flowRate, this.memory);
  }

  /** With the warnings that had been raised by then. */
  reviewAt(time: number, scales: Scales): Review {
    const raised = this.raised
      .filter((warning) => warning.time <= time)
      .map(({ code, message, time }) => ({
        code,
        message: `${message} (First seen at t = ${showNumber(time)}.)`,
      }));
    return reviewOf(scales, this.model.problem.kinematicViscosity, [...this.setting.warnings, ...raised]);
  }
}
