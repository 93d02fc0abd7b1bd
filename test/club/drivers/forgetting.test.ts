import assert from 'node:assert/strict';
import { appendFileSync, cpSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import promises from 'node:fs/promises';
import { join } from 'node:path';
import sinon from 'sinon';
import { driverText, render, text } from '../../../nodes/base/texts';
import { JournalWriter } from '../../../nodes/storage/writer';
import { ChangeList } from '../../../nodes/track/change-list';
import { onCleanup, scratchFolder } from '../../support/cleanup';
import { openTrack } from '../../support/session';
import { storedLaps } from '../../support/stored';

const filesWith = (folder, pattern) =>
  readdirSync(folder, { recursive: true }).filter(
    (name) => statSync(join(folder, name)).isFile() && pattern.test(readFileSync(join(folder, name), 'utf8')),
  );

/** Blitz drives under a misspelt name, in two sessions, and hands one transponder over. */
async function club() {
  const rosterFile = join(scratchFolder(), 'drivers.csv');
  writeFileSync(rosterFile, 'transponder,name,spoken\n2,Grüner Blitz,Blits\n3,Snail,\n');
  const track = openTrack({ rosterFile });
  await track.command('name', '1 Grüner Bilz');
  track.drive('1', 21, 22);
  track.drive('3', 30);
  await track.command('rename', 'Grüner Bilz -> Grüner Blitz');
  await track.command('session', 'Heat');
  track.drive('2', 23);
  track.drive('1', 24);
  await track.command('handover', '1 Comet');
  track.drive('1', 25);
  await track.flush();
  return Object.assign(track, { rosterFile });
}

const drivers = async (track) =>
  (await Promise.all((await track.get('sessions')).map((session) => track.get('laps', { session }))))
    .flat()
    .map((lap) => `${lap.lapTimeMs / 1000} ${lap.driver}`)
    .sort();
const ERASED = ['21 null', '22 null', '23 null', '24 null', '25 Comet', '30 Snail'];

describe('removing a name', () => {
  it('takes a misspelling along that was corrected before any lap, but not the name of another driver', async () => {
    const track = openTrack();
    for (const naming of ['1 Bilz', '1 Blitz', '2 Snail', '3 Snail', '3 Blitz']) await track.command('name', naming);
    await track.command('forget', 'Blitz');
    assert.deepEqual([filesWith(track.folder, /Bilz|Blitz/), track.nameOf('2')], [[], 'Snail']);
  });

  it('leaves no misspelling that was undone, or typed over another', async () => {
    const track = openTrack();
    await (
      await track.undoable('/name 1 Blyts')
    )();
    for (const name of ['Bilz', 'Blizt', 'Blitz']) await track.command('name', `1 ${name}`);
    await track.command('forget', 'Blitz');
    assert.deepEqual(filesWith(track.folder, /Blyts|Bilz|Blizt|Blitz/), []);
  });

  it('leaves changes alone that only have its letters', async () => {
    const writer = new JournalWriter(() => {});
    const changes = new ChangeList(scratchFolder(), writer, assert.fail);
    for (const from of ['Al', 'Al Green', 'Final']) changes.add(0, 'rename', text('did.rename', { from, to: 'Bo' }));
    await changes.forget({ words: ['Al'], driverIds: [], misnamedLapIds: new Set() });
    await writer.close();
    assert.deepEqual(
      changes.all().map(({ said }) => said.params.from),
      ['Final', 'Al Green', undefined],
    );
  });

  it('leaves a change that reads well without the name', () => {
    const writer = new JournalWriter(() => {});
    onCleanup(() => writer.close());
    const changes = new ChangeList(scratchFolder(), writer, assert.fail);
    const name = driverText({ driverId: 'x', driver: 'Al', transponder: '1000002' });
    changes.add(0, 'name', text('did.name', { transponder: '1000002', name }));
    assert.equal(render(changes.all(() => null)[0].said), '1000002 is a driver who was removed');
  });

  it('leaves it in no file, keeps every lap and other name, and holds although the roster file still has it', async () => {
    let track = await club();
    appendFileSync(
      join(track.folder, 'sessions', track.store.sessions.catalog.all[0].file),
      '{"driver":"Grüner Blitz","lapN',
    );
    assert.match(
      await track.command('forget', 'grüner blitz'),
      /^the name is removed; .*cannot reach the driver list's file/,
    );
    assert.deepEqual([filesWith(track.folder, /Blit|Bilz/), await drivers(track)], [[], ERASED]);

    track = await track.restart();
    assert.equal(track.drive('2', 26)[0].driver, null);
    await track.command('session', 'Final');
    await track.command('name', '2 Newcomer');
    assert.deepEqual([filesWith(track.folder, /Blit|Bilz/), await drivers(track)], [[], [...ERASED, '26 null'].sort()]);
  });

  it('loses no lap to a kill at any step, and is finished by asking again', async function () {
    this.timeout(60_000);
    const track = await club();
    const kills = [];
    const kill = () => cpSync(track.folder, kills[kills.push(scratchFolder()) - 1], { recursive: true });
    for (const step of ['open', 'rename', 'rm']) {
      const real = promises[step];
      sinon
        .stub(promises, step)
        .callsFake((...args) =>
          real(...args).finally(() => (args[0].endsWith('.new') || args[0].endsWith('.jsonl') ? kill() : undefined)),
        );
    }
    await track.command('forget', 'Grüner Blitz');
    sinon.restore();
    assert.ok(kills.length > 12);
    for (const folder of kills) {
      const after = openTrack({ folder, rosterFile: track.rosterFile });
      assert.equal((await drivers(after)).length, 6);
      await after.command('forget', 'Grüner Blitz');
      assert.deepEqual([filesWith(folder, /Blit|Bilz/), await drivers(after)], [[], ERASED]);
    }
  });

  it('is refused, with nothing changed, when the card has no room for a copy of a session', async () => {
    const track = await club();
    sinon.stub(promises, 'statfs').resolves({ bavail: 2, bsize: 4096 });
    const before = await drivers(track);
    await assert.rejects(track.command('forget', 'Grüner Blitz'), /too full .* nothing has been changed/);
    assert.deepEqual(await drivers(track), before);
  });

  it('leaves no half-written file when the card fills up meanwhile, and laps are stored on', async () => {
    const track = await club();
    const open = promises.open;
    sinon.stub(promises, 'open').callsFake(async (path, flags) => {
      const file = await open(path, flags);
      if (path.endsWith('.new'))
        file.writeFile = () => Promise.reject(Object.assign(new Error('full'), { code: 'ENOSPC' }));
      return file;
    });
    await assert.rejects(track.command('forget', 'Grüner Blitz'), /still in some files.*disk is full/);
    track.drive('3', 31);
    await track.flush();
    const unfinished = readdirSync(track.folder, { recursive: true }).filter((name) => name.endsWith('.new'));
    assert.deepEqual([unfinished, storedLaps(track.folder).length], [[], 7]);
    sinon.restore();
    await track.command('forget', 'Grüner Blitz');
    assert.deepEqual(filesWith(track.folder, /Blit|Bilz/), []);
  });

  it('clears away the half-written file of an earlier run', async () => {
    const first = await club();
    await first.track.close();
    writeFileSync(join(first.folder, 'sessions', 'Heat.jsonl.new'), 'Grüner Bilz');
    await (await first.restart()).flush();
    assert.ok(!readdirSync(join(first.folder, 'sessions')).includes('Heat.jsonl.new'));
  });

  it('takes a mistyped name with it, but not that of a member whom it was mistaken for', async () => {
    const track = openTrack({ roster: [{ transponder: '2', name: 'Comet' }] });
    await track.command('name', '1 Blizt');
    track.drive('1', 21);
    track.drive('2', 22);
    for (const car of ['1', '2']) await track.command('name', `${car} Blitz`);
    await track.command('forget', 'Blitz');
    assert.deepEqual(
      [filesWith(track.folder, /Bli[tz]/), track.track.register.drivers().map(({ name }) => name)],
      [[], ['Comet']],
    );
  });

  it('spares a driver who now has a name that the forgotten one once had', async () => {
    const track = openTrack();
    await track.command('name', '1 Comet');
    track.drive('1', 21);
    await track.command('rename', 'Comet -> Blue Comet');
    await track.command('name', '2 Comet');
    track.drive('2', 22);
    await track.command('forget', 'Blue Comet');
    assert.deepEqual(
      [await drivers(await track.restart()), filesWith(track.folder, /Blue/)],
      [['21 null', '22 Comet'], []],
    );
  });
});
