import { defaultKeymap } from '@codemirror/commands';
import {
  HighlightStyle,
  StreamLanguage,
  bracketMatching,
  syntaxHighlighting,
} from '@codemirror/language';
import { c } from '@codemirror/legacy-modes/mode/clike';
import { vhdl } from '@codemirror/legacy-modes/mode/vhdl';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { Compartment, EditorState, StateEffect, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { type Source, languageOf } from '../../core/model/behaviour/behaviour.ts';
import { inWindowWords } from '../../core/model/settings/setting-words.ts';
import type { Problem, Span } from '../../core/model/util/errors.ts';

const HIGHLIGHTS = HighlightStyle.define([
  { tag: [tags.keyword, tags.meta], color: 'var(--keyword)' },
  { tag: [tags.typeName, tags.standard(tags.variableName)], color: 'var(--type)' },
  { tag: [tags.number, tags.string, tags.atom], color: 'var(--literal)' },
  { tag: tags.comment, color: 'var(--faint)' },
]);

const THEME = EditorView.theme({
  '&': { height: '100%', fontSize: '11.5px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--mono)', fontVariantLigatures: 'none', lineHeight: '1.55' },
  '.cm-line': { paddingLeft: '7ch', textIndent: '-6ch' },
  '.cm-content': { caretColor: 'var(--text) !important' },
  '.cm-gutters, .cm-panels': {
    background: 'var(--panel) !important',
    color: 'var(--faint) !important',
    border: 'none !important',
  },
  '.cm-gutter-lint': { width: '12px' },
  '.cm-gutter-lint .cm-gutterElement': { padding: '4px 0 0 2px' },
  '.cm-lint-marker': { width: '9px', height: '9px' },
  '.cm-tooltip, .cm-button': {
    background: 'var(--raised) !important',
    border: '1px solid var(--line-strong) !important',
  },
  '.cm-search .cm-textfield': { width: '130px' },
  '.cm-probed': {
    background: 'var(--accent-wash)',
    outline: '1px solid var(--accent)',
    borderRadius: '2px',
  },
});

const setProbed = StateEffect.define<DecorationSet>();
const probed = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { effects, changes }) =>
    effects.find((effect) => effect.is(setProbed))?.value ?? marks.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export interface EditorEvents {
  readonly typed: (text: string) => void;
  readonly clicked: (line: number, column: number) => void;
  readonly stepped: (way: 'undo' | 'redo') => void;
}

/** The source editor. It has no undo of its own: typing goes into the project's history. */
export class SourceEditor {
  private readonly view: EditorView;
  private readonly language = new Compartment();
  private name = '';

  constructor(parent: HTMLElement, events: EditorEvents) {
    const listener = EditorView.updateListener.of(({ state, transactions }) => {
      if (transactions.some((one) => one.docChanged && !one.isUserEvent('load')))
        events.typed(state.doc.toString());
      if (!transactions.some((one) => one.isUserEvent('select.pointer'))) return;
      const line = state.doc.lineAt(state.selection.main.head);
      events.clicked(line.number, state.selection.main.head - line.from + 1);
    });
    // The browser's own undo would replay old changes on lines that have been redrawn since, and garble them.
    const ownHistory = EditorView.domEventHandlers({
      beforeinput: ({ inputType }, view) => {
        if (!inputType.startsWith('history')) return false;
        if (view.hasFocus) events.stepped(inputType === 'historyUndo' ? 'undo' : 'redo');
        return true;
      },
    });
    const extensions = [
      lintGutter(),
      lineNumbers(),
      EditorView.lineWrapping,
      bracketMatching(),
      syntaxHighlighting(HIGHLIGHTS),
      keymap.of([
        ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
        ...searchKeymap.filter(({ key }) => key !== 'Mod-d'),
      ]),
      EditorView.contentAttributes.of({ 'aria-label': 'Source' }),
      this.language.of([]),
      THEME,
      probed,
      listener,
      ownHistory,
    ];
    this.view = new EditorView({ parent, state: EditorState.create({ extensions }) });
  }

  /** Changes only what differs, so that an undo leaves the cursor at its place. */
  show({ name, text: given }: Source): void {
    // The editor counts any line end as one character.
    const text = given.replace(/\r\n?/g, '\n');
    const old = this.view.state.doc.toString();
    const isAnother = name !== this.name;
    if (old === text && !isAnother) return;
    this.name = name;
    let [from, tail] = [0, 0];
    const shared = isAnother ? 0 : Math.min(old.length, text.length);
    while (from < shared && old[from] === text[from]) from++;
    while (tail < shared - from && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    this.view.dispatch({
      changes: { from, to: old.length - tail, insert: text.slice(from, text.length - tail) },
      selection: { anchor: isAnother ? 0 : text.length - tail },
      // DOT's comments, strings and numbers are those of C.
      effects: isAnother
        ? this.language.reconfigure(StreamLanguage.define(languageOf(name) === 'vhdl' ? vhdl : c))
        : [],
      scrollIntoView: true,
      userEvent: 'load',
    });
  }

  showProblem(problem: Problem | undefined): void {
    const diagnostics = problem?.span
      ? [
          {
            ...this.rangeOf(problem.span),
            severity: 'error' as const,
            message: inWindowWords(problem.message),
          },
        ]
      : [];
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** Marks what the selection came from, and scrolls to the first of it. */
  probe(spans: readonly Span[]): void {
    const ranges = spans.map((span) => this.rangeOf(span)).filter(({ from, to }) => to > from);
    const marks = Decoration.set(
      ranges.map(({ from, to }) => Decoration.mark({ class: 'cm-probed' }).range(from, to)),
      true,
    );
    const scroll =
      ranges.length > 0 && !this.view.hasFocus
        ? [EditorView.scrollIntoView(ranges[0].from, { yMargin: 40, xMargin: 60 })]
        : [];
    this.view.dispatch({ effects: [setProbed.of(marks), ...scroll] });
  }

  goTo(span: Span): void {
    this.view.dispatch({ selection: { anchor: this.rangeOf(span).from }, scrollIntoView: true });
    this.view.focus();
  }

  destroy(): void {
    this.view.destroy();
  }

  private rangeOf({ line, column, endLine, endColumn }: Span): { from: number; to: number } {
    const { doc } = this.view.state;
    const offset = (row: number, place: number): number => {
      const { from, to } = doc.line(Math.min(Math.max(row, 1), doc.lines));
      return Math.min(from + Math.max(place, 1) - 1, to);
    };
    return {
      from: offset(line, column),
      to: Math.max(offset(line, column), offset(endLine, endColumn)),
    };
  }
}
