import { html } from "@minorant/app-common/report";
import { KINDS, type Kind, type Settings } from "../settings.js";
import { element, setHtml } from "./dom.js";

interface Field {
  readonly name: keyof Settings;
  readonly label: string;
  /** The kinds to which it applies. By default, all. */
  readonly kinds?: readonly Kind[];
  /** For a list. The value "" stands for the default. */
  readonly choices?: Readonly<Record<string, string>>;
  /** For a number: what an empty field means. A field with neither is a check box. */
  readonly blank?: string;
}

const GRAPHS = ["maxcut", "theta"] as const;
const DETECT = { "": "As the file suggests" };

const FIELDS: readonly Field[] = [
  { name: "kind", label: "Task", choices: { ...DETECT, ...KINDS } },
  {
    name: "method",
    label: "Method",
    kinds: ["conic"],
    choices: {
      "": "Automatic",
      interior: "Interior point",
      lowrank: "Low rank",
      bundle: "Spectral bundle",
      simplex: "Simplex",
    },
  },
  { name: "tolerance", label: "Tolerance", blank: "default" },
  { name: "timeLimit", label: "Time limit (s)", blank: "none" },
  { name: "sample", label: "Scenarios to sample", kinds: ["blocks"], blank: "all" },
  { name: "relax", label: "Drop integrality", kinds: ["conic"] },
  { name: "cycles", label: "Tighten by odd cycles", kinds: ["maxcut"] },
  { name: "complement", label: "Take the complement", kinds: ["theta"] },
  { name: "sumRepeats", label: "Sum repeats of an edge", kinds: GRAPHS },
  {
    name: "header",
    label: "Header of an edge list",
    kinds: GRAPHS,
    choices: { ...DETECT, yes: "The first row is one", no: "None" },
  },
  { name: "layout", label: "Layout", kinds: ["cover"], choices: { ...DETECT, rows: "By rows", columns: "By columns" } },
];

const controlOf = ({ name }: Field) => element<HTMLInputElement>(`setting-${name}`);
const labelOf = (field: Field) => controlOf(field).closest("label") as HTMLElement;

function markup({ name, label, choices, blank }: Field) {
  if (choices) {
    const options = Object.entries(choices).map(([value, text]) => html`<option value="${value}">${text}</option>`);
    return html`<label>${label}<select id="setting-${name}">${options}</select></label>`;
  }
  return blank
    ? html`<label>${label}<input id="setting-${name}" type="number" min="0" step="any" placeholder="${blank}"></label>`
    : html`<label><input id="setting-${name}" type="checkbox">${label}</label>`;
}

/** The fields of the settings. Only those that apply to the task are shown, and only those count. */
export class SettingsForm {
  private detected: Kind | undefined;

  constructor() {
    setHtml("settings", html`${FIELDS.map(markup)}`);
    element("settings").addEventListener("change", () => this.showFields());
    this.showFields();
  }

  /** For a new file. */
  reset(settings: Settings): void {
    for (const field of FIELDS) {
      const value = settings[field.name];
      if (field.choices || field.blank) controlOf(field).value = `${value ?? ""}`;
      else controlOf(field).checked = value === true;
    }
    this.detected = undefined;
    this.showFields();
  }

  /** Takes note of the kind that a run has found the file to be. */
  detect(kind: Kind): void {
    if (controlOf(FIELDS[0]).value === "") this.detected = kind;
    this.showFields();
  }

  read(): Settings {
    const entries = FIELDS.filter((field) => !labelOf(field).hidden).flatMap((field): [string, unknown][] => {
      const { value, checked } = controlOf(field);
      if (!field.choices && !field.blank) return [[field.name, checked]];
      return value === "" ? [] : [[field.name, field.blank ? Number(value) : value]];
    });
    return Object.fromEntries(entries);
  }

  private showFields(): void {
    const kind = (controlOf(FIELDS[0]).value || this.detected) as Kind;
    for (const field of FIELDS) labelOf(field).hidden = !(field.kinds?.includes(kind) ?? true);
  }
}
