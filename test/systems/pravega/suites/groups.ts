import { metricOf, newStream, PATIENTLY, readAll, test, warnings } from "../support/fixtures.js";
import { byKey } from "../support/peer.js";

const IN_PARALLEL = { parallelism: 2, checkpointInterval: 500 };

export function groupsSuite() {
  test("a job, Java's reader and another job each go on from where the group stands", async ({ expect }) => {
    const stream = await newStream(2);
    const { group } = stream;
    const read = () => readAll({ streams: stream.name, readerGroup: group.name }, IN_PARALLEL);
    await stream.feed(100);
    await stream.scale(0, 1);
    await stream.feed(100);
    expect(byKey(await read())).toEqual(byKey(stream.fed));
    const second = await stream.feed(100);
    expect(await read()).toEqual(second);
    const third = await stream.feed(100);
    expect(await group.read(100)).toEqual(third);
    await group.leave();
    const fourth = await stream.feed(100);
    expect(await read()).toEqual(fourth);
  });

  test("moving a group keeps its end cut, and its other streams", async ({ expect }) => {
    const [stream, other] = await Promise.all([newStream(), newStream()]);
    await stream.write("a");
    const middle = await stream.tail();
    await stream.write("b");
    await stream.group.create("UNBOUNDED", await stream.tail());
    await stream.write("c");
    const readerGroup = stream.group.name;
    expect(await readAll({ streams: stream.name, readerGroup, end: { cut: middle } })).toEqual(["a"]);
    expect(await readAll({ streams: other.name, readerGroup })).toEqual([]);
    expect(await stream.group.read(1)).toEqual(["b"]);
  });

  test("a group's reader that reads nothing blocks no checkpoint, and is not thrown out", async ({ own, expect }) => {
    const stream = await newStream();
    await stream.group.create();
    await stream.group.read(0);
    await stream.write("a");
    const { seen, job } = await own.follow({ streams: stream.name, readerGroup: stream.group.name }, IN_PARALLEL);
    await expect.poll(() => metricOf(job, "readerGroupUpdatesFailed"), PATIENTLY).toBeGreaterThan(1);
    expect(warnings.join()).toContain(`reader group demo/${stream.group.name}. It has other readers`);
    expect([seen, await stream.group.read(1)]).toEqual([["a"], ["a"]]);
  });
}
