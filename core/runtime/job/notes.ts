import type { NoteRequest, Noticeboard, NoteValues } from "../../stream/connector/noticeboard.js";

/** Holds a job's noticeboard. Notes.java does the same on Flink. */
export class Notes {
  private readonly values = new Map<string, string>();

  serve(requests: readonly NoteRequest[]): NoteValues {
    return requests.map(({ key, value, replace }) => {
      if (value !== undefined && (replace || !this.values.has(key))) this.values.set(key, value);
      return this.values.get(key) ?? null;
    });
  }
}

/** A subtask's line to the noticeboard. Answers come in the order of their requests. */
export class NotesLine {
  private readonly waiting: ((values: NoteValues) => void)[] = [];

  constructor(private readonly send: (requests: readonly NoteRequest[]) => void) {}

  readonly ask: Noticeboard = (requests) =>
    new Promise((resolve) => {
      this.waiting.push(resolve);
      this.send(requests);
    });

  answer(values: NoteValues): void {
    this.waiting.shift()?.(values);
  }
}

/** One operator's part of the job's noticeboard. No answer is waited for once `signal` has aborted. */
export function noticeboardOf(operatorId: string, ask: Noticeboard | undefined, signal: AbortSignal): Noticeboard {
  const unshared = new Notes();
  return (requests) =>
    new Promise((resolve, reject) => {
      if (ask === undefined) return resolve(unshared.serve(requests));
      signal.throwIfAborted();
      const giveUp = (): void => reject(signal.reason as Error);
      signal.addEventListener("abort", giveUp);
      ask(requests.map((request) => ({ ...request, key: JSON.stringify([operatorId, request.key]) })))
        .then(resolve, reject)
        .finally(() => signal.removeEventListener("abort", giveUp));
    });
}
