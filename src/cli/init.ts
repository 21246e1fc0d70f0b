// `fvlbm init`: copies one of the package's examples.

import { show, showNames, suggest } from "../check.ts";
import { InputError } from "../errors.ts";
import { CASE_EXTENSION, loadDocument, YAML_EXTENSION } from "../io/case/load.ts";
import { nodeModule } from "../platform.ts";
import { type Command, Exit, packageFile } from "./command.ts";

/** The first is the default. */
const TEMPLATES = new Map(
  [
    ...["cavity.json", "channel.yaml", "cylinder.yaml", "heated-cavity.yaml", "mixer.yaml", "stenosis.yaml"],
    ...["aerofoil.yaml", "polar.yaml", "shock-tube.yaml", "nozzle.yaml", "bubble.yaml"],
    ...["sessile-drop.yaml", "rising-bubble.yaml", "t-junction.yaml"],
  ].map((file) => [file.replace(CASE_EXTENSION, ""), file]),
);
const NAMES = [...TEMPLATES.keys()];

/** Keeps each list of plain values, such as a point, on one line. */
async function toYamlText(data: unknown): Promise<string> {
  const { Document, isScalar, visit } = await import("yaml");
  const document = new Document(data);
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ flowCollectionPadding: false });
}

function toJsonText(data: unknown): string {
  const joinLines = (list: string) => list.replace(/(,?)\n */g, (_, comma) => comma && ", ");
  return `${JSON.stringify(data, null, 2).replace(/\[\n[^[\]{}]*\]/g, joinLines)}\n`;
}

/** The example's text, in the format that the target's extension names. Only its own format keeps its comments. */
async function contents(example: string, target: string): Promise<string> {
  const url = packageFile(`examples/${example}`);
  const toYaml = YAML_EXTENSION.test(target);
  if (toYaml === YAML_EXTENSION.test(example)) return (await nodeModule("fs")).readFileSync(url, "utf8");
  const { data } = await loadDocument((await import("node:url")).fileURLToPath(url));
  return toYaml ? toYamlText(data) : toJsonText(data);
}

export const init: Command = {
  operands: ["[TEMPLATE]", "[FILE]"],
  help: `Write a case to start from: ${NAMES.join(", ")}. It never overwrites a file.`,
  flags: {},
  async run(operands, _flags, terminal) {
    const onlyFile = operands.length === 1 && CASE_EXTENSION.test(operands[0]);
    const [name = NAMES[0], file] = onlyFile ? [undefined, operands[0]] : operands;
    const stem = file?.replace(CASE_EXTENSION, "") ?? "";
    const example = TEMPLATES.get(onlyFile && TEMPLATES.has(stem) ? stem : name.toLowerCase());
    if (!example) {
      throw new InputError(
        `Unknown template ${show(name)}.${suggest(name, NAMES)} The templates are ${showNames(NAMES)}.`,
      );
    }
    const target = file ?? example;
    if (!CASE_EXTENSION.test(target))
      throw new InputError(`The name "${target}" must end in .json or .yaml.`);
    const text = await contents(example, target);
    const [fs, { dirname }] = await Promise.all([nodeModule("fs"), nodeModule("path")]);
    try {
      fs.mkdirSync(dirname(target), { recursive: true });
      fs.writeFileSync(target, text, { flag: "wx" });
    } catch (cause) {
      const reason = fs.existsSync(target)
        ? "it exists already. Give another name after the template's"
        : (cause as Error).message;
      throw new InputError(`Cannot write "${target}": ${reason}.`, { cause });
    }
    terminal.out(`Wrote ${target}. Solve it with: fvlbm run ${target}`);
    return Exit.success;
  },
};
