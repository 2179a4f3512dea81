import type { DifferenceKind } from "../difference.js";
import { joinPath } from "../errors.js";
import { stepInto } from "../graph.js";
import { isConstant, isDataless } from "../layout.js";
import { typeText } from "../print.js";
import type { UnionSchema } from "../schema.js";
import {
  type Comparison,
  DECLARE_BY_NAME,
  GROWS,
  MIGRATES,
  NEEDS_WRITER,
  type Place,
  reportUnlessByName,
} from "./context.js";
import { firstOvertaker, matchMembers } from "./matching.js";

const PUT_BACK = "Put it back, and add new members at the end.";

/** `stored purchases` where a name has a plain plural, otherwise `stored HTTPError values`. */
function stored(name: string): string {
  return /^[A-Z][a-z]{2,}$/.test(name) && !/([hosxyz]|ed|ing)$/.test(name)
    ? `stored ${name.toLowerCase()}s`
    : `stored ${name} values`;
}

/** Compares the members of two unions. */
export function compareMembers(comparison: Comparison, written: UnionSchema, current: UnionSchema, place: Place): void {
  const matches = matchMembers(written, current, place.byName);
  const matched = new Set(matches);
  const added = new Set([...current.members.keys()].filter((index) => !matched.has(index)));
  const lastKept = matches.reduce((last, index) => Math.max(last, index), -1);
  const oldName = (index: number): string => typeText(written.members[index]!);
  const newName = (index: number): string => typeText(current.members[index]!);
  const at = (index?: number): Place => ({
    ...place,
    owner: { written, current, ...(index === undefined ? {} : { index }) },
  });

  /** What becomes of the values stored under an old tag. */
  const fate = (tag: number): string =>
    `${stored(oldName(tag))} ${tag < current.members.length ? `would be read as ${newName(tag)}` : "could not be read"}`;
  const firstShifted = matches.findIndex((now, old) => now !== old);
  const reportShift = (index: number, kind: DifferenceKind, change: string, tag: number, remedy: string): void =>
    reportUnlessByName(comparison, at(index), kind, [change, fate(matches[tag] === tag ? firstShifted : tag), remedy]);

  matches.forEach((now, old) => {
    if (now >= 0) return;
    if (added.delete(old)) {
      const reason = `${newName(old)} replaced ${oldName(old)} at position ${old}, so ${fate(old)}.`;
      comparison.report(at(old), "member-replaced", reason, PUT_BACK);
    } else {
      const reason = `${oldName(old)} was removed from position ${old}, so ${fate(old)}.`;
      comparison.report(
        at(),
        "member-removed",
        reason,
        "Put it back; a member that is no longer used keeps its place.",
      );
    }
  });

  const overtaker = firstOvertaker(matches);
  if (overtaker >= 0) {
    const from =
      matches[overtaker] === overtaker ? matches.findIndex((now, old) => now >= 0 && now !== old) : overtaker;
    const to = matches[from]!;
    reportShift(to, "member-moved", `${newName(to)} moved from position ${from} to ${to}`, from, PUT_BACK);
  }

  for (const index of added) {
    if (index > lastKept) {
      const reason = `${newName(index)} was added at the end, where code from before it cannot read it.`;
      comparison.report(at(index), "member-added", reason, "", GROWS);
    } else {
      const tag = Math.min(index, matches.length - 1);
      reportShift(
        index,
        "member-inserted",
        `${newName(index)} was inserted at position ${index}`,
        tag,
        "Move it to the end.",
      );
    }
  }

  matches.forEach((now, old) => {
    if (now < 0) return;
    const [before, after] = [written.members[old]!, current.members[now]!];
    const inside = { ...at(now), path: joinPath(place.path, stepInto(current, now)) };
    // An enum that numbers itself changes its values when its members move, which is the same fault over again.
    if (firstShifted < 0 || !isConstant(before) || !isConstant(after)) comparison.compare(before, after, inside);
    if (isDataless(before) && !isDataless(after)) {
      const reason = "It had no data and was stored as its tag alone, so a plain decode would misread stored values.";
      comparison.report(inside, "layout-changed", reason, DECLARE_BY_NAME, place.byName ? MIGRATES : NEEDS_WRITER);
    }
  });
}
