// One drop and one bubble again, by the papers' interfaces and on a mesh that follows the interface.
import type { ValidationCase } from "../../case.ts";
import { alone, atMost, beside, withinPercent } from "../../expect.ts";
import { needsGmsh } from "../../triangles.ts";
import { QUARTER, volumeChange } from "../../two-fluids/common.ts";
import { FIRST_BUBBLE, firstBubbleFigures, hysing } from "../../two-fluids/hysing.ts";
import { KINDS, meshOf, sized } from "../../two-fluids/meshes.ts";

const INTERFACES = ["distance", "allenCahn", "colourGradient", "cahnHilliard"] as const;

const interfaces: ValidationCase = {
  name: "interfaces",
  title: "Two fluids: the papers' interfaces",
  description: `Each \`solver.interface\` on triangles. The drop has a radius of 10 cells, ratios of 10 and σρR/μ² = 25, and is followed for 80 times
μR/σ. The bubble is that of the case \`bubble\`, where the default's figures are. The papers claim none of these figures on triangles, so only the
volumes are judged.`,
  skip: needsGmsh,
  async run(record) {
    for (const name of INTERFACES) {
      const solver = { interface: name };
      const drop = await record.transientTwoFluids({
        mesh: await meshOf("Triangles", sized(2, 2), 0.1),
        fluids: [
          { name: "drop", density: 25, dynamicViscosity: 1 },
          { name: "outside", density: 2.5, dynamicViscosity: 0.1 },
        ],
        surfaceTension: 1,
        initial: { fraction: "hypot(x, y) < 1" },
        boundaries: QUARTER,
        time: { end: 80 },
        solver,
      });
      const jump = drop.probe([0.1, 0.1]).pressure - drop.probe([1.8, 1.8]).pressure;
      record.check(`${name}, drop: pressure jump`, jump, beside(1));
      record.check(`${name}, drop: spurious capillary number`, drop.maxSpeed, alone);
      record.check(`${name}, drop: relative change of the volume`, volumeChange(drop, "drop"), atMost(1e-3));
      if (name === "distance") continue;
      const bubble = await hysing(record, "Triangles", FIRST_BUBBLE, 1 / 80, { solver });
      for (const [label, value, reference] of firstBubbleFigures(bubble))
        record.check(`${name}, bubble: ${label}`, value, beside(reference));
      record.check(
        `${name}, bubble: relative change of the volume`,
        volumeChange(bubble, "gas"),
        atMost(1e-3),
      );
    }
  },
};

const refined: ValidationCase = {
  name: "bubble-refined",
  title: "Two fluids: a mesh that follows a bubble",
  description: `The case \`bubble\` with h = 1/20 and \`refineInterface: 2\`, after the trees of Tölke, Freudiger and Krafczyk (2006). It has the same
cells at the interface, and the same tolerances.`,
  skip: needsGmsh,
  async run(record) {
    for (const kind of KINDS) {
      const flow = await hysing(record, kind, FIRST_BUBBLE, 1 / 20, { refineInterface: 2 });
      for (const [label, value, reference, percent] of firstBubbleFigures(flow))
        record.check(`${kind}: ${label}`, value, withinPercent(reference, percent));
      record.check(`${kind}: relative change of the volume`, volumeChange(flow, "gas"), atMost(1e-4));
      if (kind === "Quads")
        await record.picture("bubble-refined", flow, {
          title: "The mesh at t = 3",
          mesh: true,
          view: { y: [0.5, 1.7] },
          width: 260,
        });
    }
  },
};

export const VARIANT_CASES = [interfaces, refined];
