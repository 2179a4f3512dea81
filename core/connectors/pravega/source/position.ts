import { Types } from "../../../codec/types.js";
import type { Split } from "../../../stream/connector/source.js";
import type { Cut, SegmentOffset, Successor } from "../client/operations.js";
import { IDS_PER_EPOCH } from "./cuts.js";

/** How far one segment has been read. */
export interface SegmentPosition extends SegmentOffset {
  readonly kind: "segment";
  /** The predecessors that may still be being read, and must be over before this segment begins. */
  readonly after: readonly number[];
  /** Its successors, once it has been read to its end. Empty until then. */
  readonly replacedBy: readonly number[];
}

/** Keeps what `end: "latest"` meant when the job first started. It is a split with no records. */
export interface EndPosition {
  readonly kind: "end";
  readonly cut: Cut;
}

/** The position of a split of a Pravega source. */
export type PravegaPosition = SegmentPosition | EndPosition;

const cutPart = { segment: Types.number, offset: Types.number };

/** What a checkpoint keeps of each split. */
export const PravegaPositionInfo = Types.union("PravegaPosition", [
  Types.record("PravegaSegment", {
    kind: Types.literal("segment"),
    ...cutPart,
    after: Types.array(Types.number),
    replacedBy: Types.array(Types.number),
  }),
  Types.record("PravegaEnd", { kind: Types.literal("end"), cut: Types.array(Types.record("PravegaCutPart", cutPart)) }),
]).as<PravegaPosition>();

/** A segment's name as Pravega writes it, which is also the id of its split. */
export function segmentName(stream: string, segment: number): string {
  return `${stream}/${segment % IDS_PER_EPOCH}.#epoch.${Math.floor(segment / IDS_PER_EPOCH)}`;
}

/** The id of the split that keeps a stream's end. */
export function endName(stream: string): string {
  return `${stream}/end`;
}

/** The full name of a split's stream. */
export function streamOf({ id }: Split<unknown>): string {
  return id.slice(0, id.lastIndexOf("/"));
}

/** Whether a split is a segment that has not been replaced. */
export function isCurrent(split: Split<PravegaPosition>): split is Split<SegmentPosition> {
  return split.position.kind === "segment" && split.position.replacedBy.length === 0;
}

/** Whether a split is a segment whose successors have taken its keys. */
export function isReplaced(split: Split<PravegaPosition>): boolean {
  return split.position.kind === "segment" && !isCurrent(split);
}

/** The split that reads a segment from `offset` on. */
export function segmentSplit(
  stream: string,
  part: SegmentOffset,
  after: readonly number[] = [],
): Split<SegmentPosition> {
  const { segment, offset } = part;
  const position = { kind: "segment", segment, offset, after, replacedBy: [] } as const;
  return { id: segmentName(stream, segment), position };
}

/**
 * The successors that the reader of `segment` goes on with. Each successor falls to the reader of its oldest
 * predecessor, so it has one reader without any subtask having to ask another.
 */
export function heirsOf(stream: string, segment: number, successors: readonly Successor[]): Split<SegmentPosition>[] {
  return successors
    .filter(({ after }) => Math.min(...after) === segment)
    .map(({ segment: heir, after }) =>
      segmentSplit(
        stream,
        { segment: heir, offset: 0 },
        after.filter((other) => other !== segment),
      ),
    );
}
