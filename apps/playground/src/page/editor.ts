import { element } from "./dom.js";

/** A text area with more bytes than this answers keys too slowly. */
const MOST_BYTES = 500_000;

/** The text of the problem, for the visitor to change. Changes to an example last as long as the browser's tab. */
export class Editor {
  private readonly panel = element<HTMLDetailsElement>("editor");
  private readonly area = element<HTMLTextAreaElement>("text");
  private file = new File([], "");
  /** The file's text, as the text area gives it back. */
  private original = "";
  /** Where the changes are kept. A visitor's own file is not stored. */
  private draftKey: string | undefined;

  constructor(run: () => void) {
    this.area.addEventListener("input", () => this.keep());
    this.area.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      run();
    });
    element("run-text").addEventListener("click", run);
    element("restore").addEventListener("click", () => {
      this.area.value = this.original;
      this.keep();
      this.area.focus();
    });
  }

  showExample(name: string, text: string, isOpen: boolean): void {
    this.show(new File([text], name), text);
    this.draftKey = `playground:${name}`;
    this.area.value = storage()?.getItem(this.draftKey) ?? text;
    this.keep();
    this.panel.open = isOpen || this.isChanged();
  }

  /** A file that is large, packed or not in UTF-8 can be run, but not edited. */
  async showFile(file: File, isOpen: boolean): Promise<void> {
    this.show(file, undefined);
    const text = file.size > MOST_BYTES ? undefined : await file.text().catch(() => undefined);
    if (file !== this.file || text === undefined || /[\0\uFFFD]/.test(text)) return;
    this.show(file, text);
    this.panel.open = isOpen;
  }

  /** The problem as it now stands. Until it is changed, this is the chosen file to the byte. */
  current(): File {
    return this.isChanged() ? new File([this.area.value], this.file.name) : this.file;
  }

  /** Selects the line that an error names, if the visitor is editing. */
  pointAt(line: number): void {
    if (this.panel.hidden || !this.panel.open) return;
    const lines = this.area.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    this.area.focus({ preventScroll: true });
    this.area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    this.area.scrollTop = (this.area.scrollHeight * line) / lines.length - this.area.clientHeight / 2;
  }

  private show(file: File, text: string | undefined): void {
    this.file = file;
    this.draftKey = undefined;
    this.panel.hidden = text === undefined;
    this.area.value = text ?? "";
    this.original = this.area.value;
    this.area.rows = Math.min(20, Math.max(10, this.original.split("\n").length + 1));
    element("file-name").textContent = file.name;
    this.keep();
  }

  private isChanged(): boolean {
    return this.area.value !== this.original;
  }

  private keep(): void {
    element("restore").hidden = !this.isChanged();
    if (!this.draftKey) return;
    try {
      storage()?.removeItem(this.draftKey);
      if (this.isChanged()) storage()?.setItem(this.draftKey, this.area.value);
    } catch {
      // The storage is full. The text still stands in the page.
    }
  }
}

/** A browser that blocks site data throws at the mere mention. */
function storage(): Storage | undefined {
  try {
    return sessionStorage;
  } catch {
    return undefined;
  }
}
