import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { toml } from '@codemirror/legacy-modes/mode/toml';
import { lintGutter, setDiagnostics, type Diagnostic } from '@codemirror/lint';
import { Annotation, EditorState, type Text } from '@codemirror/state';
import {
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { JSX, Ref } from 'preact';
import { useImperativeHandle, useLayoutEffect, useRef } from 'preact/hooks';
import type { Fault } from '../../fault.js';
import { clamp } from '../../space.js';

export interface EditorHandle {
  /** Puts the caret at the fault. */
  goToFault(): void;
}

interface Props {
  readonly text: string;
  readonly fault?: Fault;
  readonly isHidden: boolean;
  readonly handle?: Ref<EditorHandle>;
  readonly onType: (text: string) => void;
}

const fromOutside = Annotation.define<boolean>();

const colors = HighlightStyle.define([
  { tag: tags.comment, color: '#67717e' },
  { tag: tags.string, color: '#0a6b52' },
  { tag: tags.number, color: '#a8430a' },
  { tag: tags.atom, color: '#0b58a3', fontWeight: '600' },
]);

const theme = EditorView.theme({
  '&': { height: '100%' },
  '&.cm-focused': { outline: '2px solid var(--accent)', outlineOffset: '-2px' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.5', fontVariantLigatures: 'none' },
  '.cm-line': { paddingLeft: 'calc(6px + 2ch)', textIndent: '-2ch' },
  '.cm-gutters': { background: 'transparent', border: 'none', color: '#737d8a' },
  '.cm-gutter-lint': { width: '12px' },
  '.cm-gutter-lint .cm-gutterElement': { padding: '5px 0 0 3px' },
  '.cm-activeLine': { background: 'rgb(11 99 181 / 0.05)' },
  // The stock marks are data: images, which the page's policy does not allow.
  '.cm-lint-marker-error': {
    content: 'normal',
    width: '8px',
    height: '8px',
    borderRadius: '50%',
    background: 'var(--error)',
  },
  '.cm-lintRange-error': {
    backgroundImage: 'none',
    backgroundColor: 'rgb(179 38 30 / 0.14)',
    textDecoration: 'underline wavy var(--error)',
    textDecorationSkipInk: 'none',
  },
  '.cm-tooltip': { maxWidth: '340px', fontFamily: 'var(--sans)' },
});

/** The word at the fault's place, or the last character if the place is the end of a line. */
function diagnosticsOf(doc: Text, fault: Fault | undefined): Diagnostic[] {
  if (!fault?.line) return [];
  const line = doc.line(clamp(fault.line, 1, doc.lines));
  const column = clamp((fault.column ?? 1) - 1, 0, Math.max(0, line.length - 1));
  const word = /^("[^"]*"|[\p{L}\d_.]+|.?)/u.exec(line.text.slice(column))?.[0] ?? '';
  return [
    {
      from: line.from + column,
      to: line.from + column + word.length,
      severity: 'error',
      message: fault.message,
    },
  ];
}

/** Only what differs, so that the caret and the scroll position stay. */
function changeBetween(old: string, text: string): { from: number; to: number; insert: string } {
  const most = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < most && old[head] === text[head]) head++;
  while (head + tail < most && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return { from: head, to: old.length - tail, insert: text.slice(head, text.length - tail) };
}

export function Editor({ text, fault, isHidden, handle, onType }: Props): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | undefined>(undefined);
  const listener = useRef(onType);
  listener.current = onType;

  useLayoutEffect(() => {
    // In a shadow root CodeMirror adopts its style sheets. In the document it would need inline styles.
    const root = (host.current as HTMLElement).attachShadow({ mode: 'open' });
    const extensions = [
      lintGutter(),
      lineNumbers(),
      history(),
      highlightActiveLine(),
      highlightSpecialChars(),
      bracketMatching(),
      StreamLanguage.define(toml),
      syntaxHighlighting(colors),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      theme,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Problem file' }),
      EditorView.updateListener.of(({ docChanged, transactions, state }) => {
        if (docChanged && !transactions.some((each) => each.annotation(fromOutside)))
          listener.current(state.doc.toString());
      }),
    ];
    view.current = new EditorView({
      root,
      parent: root,
      state: EditorState.create({ doc: text, extensions }),
    });
    return () => view.current?.destroy();
  }, []);

  useLayoutEffect(() => {
    const editor = view.current as EditorView;
    const [old, wanted] = [editor.state.doc.toString(), text.replace(/\r\n?/g, '\n')];
    if (old !== wanted)
      editor.dispatch({ changes: changeBetween(old, wanted), annotations: fromOutside.of(true) });
    editor.dispatch(setDiagnostics(editor.state, diagnosticsOf(editor.state.doc, fault)));
    // The message about a fault takes room from the editor, and may have covered the caret.
    if (fault && editor.hasFocus) editor.dispatch({ scrollIntoView: true });
  }, [text, fault]);

  useImperativeHandle(handle ?? null, () => ({
    goToFault() {
      const editor = view.current as EditorView;
      const anchor = diagnosticsOf(editor.state.doc, fault)[0]?.from ?? 0;
      editor.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: 'center' }) });
      editor.focus();
    },
  }));

  return <div class="editor" ref={host} hidden={isHidden} />;
}
