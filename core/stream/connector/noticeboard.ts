/** Reads one note, after posting `value` if there is one. The first value stays, unless a later one may `replace` it. */
export interface NoteRequest {
  readonly key: string;
  readonly value?: string | undefined;
  readonly replace?: boolean | undefined;
}

/** What each request's note says afterwards; null where there is none. */
export type NoteValues = readonly (string | null)[];

/**
 * Notes that all subtasks share, for a source whose subtasks must agree on something. The requests of one call are
 * served in one step. Notes outlive restarts within a run of the job, but are in no checkpoint: post only what stays
 * true when the job goes back to its last complete one.
 */
export type Noticeboard = (requests: readonly NoteRequest[]) => Promise<NoteValues>;
