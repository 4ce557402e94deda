import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { Annotation } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { byId } from "../dom.js";
import type { Failure } from "../protocol.js";

const COLOURS = HighlightStyle.define([
  { tag: tags.propertyName, color: "var(--accent)" },
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
  { tag: tags.string, color: "var(--literal)" },
  { tag: [tags.punctuation, tags.separator], color: "var(--muted)" },
]);

const THEME = EditorView.theme({
  "&": { height: "100%", fontSize: "12px" },
  "&.cm-focused": { outline: "none" },
  "&.cm-focused::after": {
    content: '""',
    position: "absolute",
    inset: 0,
    zIndex: 300,
    border: "2px solid var(--accent)",
    pointerEvents: "none",
  },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.55" },
  ".cm-content": { caretColor: "var(--ink)", padding: "8px 0" },
  // A hanging indent tells a wrapped line from a new one.
  ".cm-line": { padding: "0 8px 0 calc(8px + 4ch)", textIndent: "-4ch" },
  ".cm-gutters": { background: "var(--surface)", color: "var(--muted)", border: "none" },
  ".cm-tooltip": { background: "var(--raised)", border: "1px solid var(--edge)", maxWidth: "min(380px, 80vw)" },
  // The default marks are data: images, which the page's policy refuses.
  ".cm-lint-marker-error": {
    content: "normal",
    borderRadius: "50%",
    background: "var(--error)",
    scale: "0.7",
    marginTop: "1px",
  },
  ".cm-lintRange-error": {
    backgroundImage: "none",
    backgroundColor: "var(--error-wash)",
    textDecoration: "underline wavy var(--error)",
    textDecorationSkipInk: "none",
  },
});

/** Marks a change that is not the user's typing. */
const loaded = Annotation.define<true>();

export class Editor {
  private readonly view: EditorView;

  /** @param onEdit `isRewrite` says that most of the text went at once, as when another case is pasted over it. */
  constructor(onEdit: (text: string, isRewrite: boolean) => void) {
    // In a shadow root CodeMirror adopts style sheets, and so needs no 'unsafe-inline' in the policy.
    const root = byId("editor").attachShadow({ mode: "open" });
    this.view = new EditorView({
      root,
      parent: root,
      extensions: [
        lintGutter(),
        lineNumbers(),
        history(),
        highlightSpecialChars(),
        bracketMatching(),
        // JSON is YAML too.
        yaml(),
        syntaxHighlighting(COLOURS),
        THEME,
        EditorView.lineWrapping,
        // Tab stays the page's, to leave the editor by, and so does Mod-Enter, which runs the case.
        keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap]),
        EditorView.contentAttributes.of({ "aria-label": "Case" }),
        EditorView.updateListener.of(({ docChanged, transactions, changes, state }) => {
          if (!docChanged || transactions.some((change) => change.annotation(loaded))) return;
          let kept = 0;
          changes.iterGaps((_from, _to, length) => (kept += length));
          onEdit(state.doc.toString(), kept < changes.length / 2);
        }),
      ],
    });
  }

  setText(text: string): void {
    const { doc } = this.view.state;
    if (text === doc.toString()) return;
    this.view.dispatch({
      changes: { from: 0, to: doc.length, insert: text },
      selection: { anchor: 0 },
      scrollIntoView: true,
      annotations: loaded.of(true),
    });
  }

  mark(failure?: Failure): void {
    const range = failure && this.rangeOf(failure);
    const marks: Diagnostic[] = range ? [{ ...range, severity: "error", message: failure.message }] : [];
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  goTo(failure: Failure): void {
    this.view.dispatch({ selection: { anchor: this.rangeOf(failure)?.from ?? 0 }, scrollIntoView: true });
    this.view.focus();
  }

  /** The word that starts at the failure's place. */
  private rangeOf({ line, column = 1 }: Failure): { from: number; to: number } | undefined {
    if (line === undefined) return undefined;
    const { doc } = this.view.state;
    const { from: start, to: end, text } = doc.line(Math.min(line, doc.lines));
    const from = Math.min(start + column - 1, end);
    return { from, to: from + /^(.[^\s:,\]}]*)?/.exec(text.slice(from - start))![0].length };
  }
}
