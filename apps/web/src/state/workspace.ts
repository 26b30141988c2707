import { batch, computed, signal } from '@preact/signals';
import type { Fault } from '../fault.js';
import { exampleData } from '../problems/gallery.js';
import { writeLink } from '../problems/link.js';
import { stemOf, type Attachments, type ProblemText } from '../problems/source.js';
import { Checker } from './checker.js';
import { Session } from './session.js';

export interface Notice {
  readonly text: string;
  readonly isError?: boolean;
}

/** How a change enters the browser's history. Back then returns to the problem before. */
type Entry = 'push' | 'replace' | 'none';

const TYPING_MS = 600;

/** The text that is being edited, and the session that runs the last of it that was sound. */
export class Workspace {
  readonly drafts = signal<readonly ProblemText[]>([]);
  /** The draft in the editor. */
  readonly active = signal(0);
  readonly session = signal<Session | undefined>();
  readonly notice = signal<Notice | undefined>();
  readonly runsAsTyped = signal(true);
  /** Whether the drafts differ from what the views show. */
  readonly isEdited = computed(() => {
    const [drafts, running] = [this.drafts.value, this.session.value?.problems ?? []];
    return drafts.length !== running.length || drafts.some(({ text }, i) => text !== running[i].text);
  });
  private readonly checked = signal<ReadonlyMap<string, Fault | undefined>>(new Map());
  private readonly checker = new Checker();
  private opened: Attachments = new Map();
  /** The data that came with the example in the editor. */
  private bundled: Attachments = new Map();
  private timer?: ReturnType<typeof setTimeout>;

  /** What is wrong with a draft as it stands, as far as a check or its run has found. */
  faultOf(index: number): Fault | undefined {
    const { text } = this.drafts.value[index];
    const run = this.session.value?.runs[index];
    const ofRun = run?.problem?.text === text ? run.fault.value : undefined;
    return this.checked.value.get(text) ?? (ofRun?.line ? ofRun : undefined);
  }

  /** Replaces the drafts, and runs them. */
  load(problems: readonly ProblemText[], entry: Entry = 'push', zoom = 1): void {
    this.bundled = exampleData(problems);
    this.begin(problems, entry, zoom);
  }

  /** Runs the user's own files. An example's data must not stand in for a file of theirs that is missing. */
  open(problems: readonly ProblemText[], data: Attachments): void {
    this.opened = new Map([...this.opened, ...data]);
    if (problems.length > 0) this.bundled = new Map();
    else this.bundled = new Map([...this.bundled].filter(([name]) => !data.has(name)));
    this.begin(problems.length > 0 ? problems : this.drafts.value, 'push', 1);
  }

  private get attachments(): Attachments {
    return new Map([...this.opened, ...this.bundled]);
  }

  private begin(problems: readonly ProblemText[], entry: Entry, zoom: number): void {
    this.cancelCheck();
    batch(() => {
      this.drafts.value = problems;
      this.active.value = 0;
      this.notice.value = undefined;
      this.checked.value = new Map();
      const session = this.start(problems, entry);
      session.display.zoom.value = zoom;
      session.play();
    });
  }

  /** Shows opened snapshots. The drafts stay, and Run goes back to them. */
  show(session: Session): void {
    this.cancelCheck();
    this.notice.value = undefined;
    this.replace(session);
  }

  type(index: number, text: string): void {
    this.setText(index, text);
    this.timer = setTimeout(() => void this.review(this.runsAsTyped.value), TYPING_MS);
  }

  /** A change by a control, which takes effect at once. */
  set(index: number, text: string): void {
    this.setText(index, text);
    void this.review(true);
  }

  /** Adds a copy of the problem to compare it with, or keeps only the one in the editor. */
  toggleComparison(): void {
    const [drafts, draft] = [this.drafts.value, this.drafts.value[this.active.value]];
    const copy = {
      ...draft,
      name: `${stemOf(draft.name)}-b${/\.json$/i.test(draft.name) ? '.json' : '.toml'}`,
    };
    this.begin(
      drafts.length > 1 ? [draft] : [draft, copy],
      'push',
      this.session.value?.display.zoom.value ?? 1,
    );
    this.active.value = this.drafts.value.length - 1;
  }

  /** Goes on, or starts again if the text has changed or the run is over. */
  async run(): Promise<void> {
    const session = this.session.value;
    const fresh = this.isEdited.value && (await this.review(true));
    if (!fresh) (session?.isLive.value ? session : this.restart())?.play();
  }

  async reset(): Promise<void> {
    this.stop();
    const fresh = this.isEdited.value && (await this.review(true));
    (fresh ? this.session.value : this.restart())?.pause();
  }

  stop(): void {
    this.cancelCheck();
    this.session.value?.stop();
  }

  private restart(): Session | undefined {
    const problems = this.session.value?.problems ?? [];
    return problems.length > 0 ? this.startAgain(problems, 'none') : undefined;
  }

  private setText(index: number, text: string): void {
    clearTimeout(this.timer);
    this.drafts.value = this.drafts.value.with(index, { ...this.drafts.value[index], text });
  }

  /** Checks the drafts, and if asked runs them where they are new and sound. Returns whether it did. */
  private async review(mayRun: boolean): Promise<boolean> {
    clearTimeout(this.timer);
    const drafts = this.drafts.value;
    const faults = await this.checker.check(drafts, this.attachments);
    this.checked.value = new Map(drafts.map(({ text }, i) => [text, faults[i]]));
    if (!mayRun || drafts !== this.drafts.value || !this.isEdited.value || faults.some(Boolean)) return false;
    this.startAgain(drafts, 'replace').play();
    return true;
  }

  private cancelCheck(): void {
    clearTimeout(this.timer);
    this.checker.cancel();
  }

  private startAgain(problems: readonly ProblemText[], entry: Entry): Session {
    const before = this.session.value;
    const session = this.start(problems, entry);
    if (before) session.display.inherit(before.display);
    return session;
  }

  private start(problems: readonly ProblemText[], entry: Entry): Session {
    const session = Session.of(problems, this.attachments);
    this.replace(session);
    if (entry !== 'none')
      void writeLink(problems).then((fragment) => {
        if (this.session.value !== session || location.hash === `#${fragment}`) return;
        history[entry === 'push' ? 'pushState' : 'replaceState'](null, '', `#${fragment}`);
      });
    return session;
  }

  private replace(session: Session): void {
    this.session.value?.dispose();
    this.session.value = session;
  }
}
