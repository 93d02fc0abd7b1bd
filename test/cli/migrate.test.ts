import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { readConfigFile } from '../../cli/club/config-file';
import { bridgeEnv, root, simulatedDecoder, startBridge } from '../support/bridge';
import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/collector';
import { clubServer, freePort, lineClient } from '../support/sockets';
import { storedLaps } from '../support/stored';
import { check, pick } from '../support/track';

const SAMPLE = readFileSync(join(__dirname, '../fixtures/AMB-Listener.dll.config'), 'utf8').slice(1);
const SETTINGS = {
  AMB_IP: '127.0.0.1',
  AMB_PORT: 5403,
  REMOTE_HTTP_URL: 'http://127.0.0.1:8080/lap.php?track=1&club=2',
  CMD_PORT: 3457,
  HTTPD_PORT: 8181,
  MIN_LAP_TIME: 12,
  MAX_LAP_TIME: 75,
  TALK_ENABLE: true,
  TALK_LANGUAGE: 'ja',
  SND_IF: 'Headphone',
  VOLUME: 65,
  VERBOSE: false,
};

function saved(content) {
  const path = join(scratchFolder(), 'AMB-Listener.dll.config');
  writeFileSync(path, content);
  return path;
}
const read = (content, warnings = []) => readConfigFile(saved(content), (warning) => warnings.push(warning));
const withAdded = (lines) => SAMPLE.replace('</appSettings>', `${lines}</appSettings>`);

describe("reading AMB-Listener's config file", () => {
  for (const [form, content] of Object.entries({
    'with a byte-order mark': `\ufeff${SAMPLE}`,
    'in UTF-16': Buffer.from(`\ufeff${SAMPLE}`, 'utf16le'),
    'in UTF-16, big-endian': Buffer.from(`\ufeff${SAMPLE}`, 'utf16le').swap16(),
    'as ANSI, with an umlaut in a comment': Buffer.from(withAdded('<!-- Lautstärke -->'), 'latin1'),
    'after a blank line': `\r\n${SAMPLE}`,
    'with single quotes and character references': SAMPLE.replaceAll('"', "'").replace(
      'Headphone',
      '&#72;ead&#x70;hone',
    ),
    'with stray spaces and other letter case': SAMPLE.replace(
      '"VOLUME" value="65"',
      '" volume " Value = " 65 "',
    ).replace('"jp"', '"JP"'),
    'with other sections': SAMPLE.replace(
      '</configuration>',
      '<other><add key="VOLUME" value="1"/></other></configuration>',
    ),
  })) {
    it(`reads it ${form}`, () => assert.deepEqual(read(content), SETTINGS));
  }

  it('takes a decimal comma, and warns of repeated and unknown keys', () => {
    const warnings = [];
    assert.equal(
      read(withAdded('<add key="MIN_LAP_TIME" value="8,5"/><add key="COLOUR" value="red"/>'), warnings).MIN_LAP_TIME,
      8.5,
    );
    assert.deepEqual(warnings, [
      'MIN_LAP_TIME is set twice; line 18 counts.',
      'COLOUR is not a known setting, and is ignored.',
    ]);
  });

  for (const [what, content, message] of [
    ['a bad value', SAMPLE.replace('"65"', '"loud"'), /VOLUME is "loud", but must be a whole number from 0 to 100/],
    ['a bad URL', SAMPLE.replace('http://', 'ftp://'), /REMOTE_HTTP_URL must be an address/],
    ['a bare &', SAMPLE.replace('&amp;', '&'), /Line 7: an & must be written as &amp;/],
    [
      'entity definitions',
      SAMPLE.replace('<configuration>', '<!DOCTYPE c [<!ENTITY a "b">]><configuration>'),
      /defines entities/,
    ],
    ['a file over 1 MB', SAMPLE.padEnd(1_000_001), /larger than 1 MB/],
    ['a file that is cut short', SAMPLE.slice(0, 400), /not valid XML/],
    ['another XML file', '<project/>', /no <appSettings>/],
  ]) {
    it(`refuses ${what}`, () => assert.throws(() => read(content), message));
  }

  it('fuzz: gives settings or a refusal that names the file, for any damage', () => {
    const path = saved('');
    check(
      fc.property(
        fc.array(fc.tuple(fc.nat(SAMPLE.length), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('<>"&/= ')))), {
          maxLength: 3,
        }),
        (changes) => {
          const file = Buffer.from(SAMPLE);
          for (const [at, byte] of changes) file[at] = byte;
          writeFileSync(path, file);
          try {
            return Object.keys(readConfigFile(path, () => {})).every(
              (key) => key in SETTINGS || key === 'SESSION_SAVE_FILE',
            );
          } catch (error) {
            return error.message.startsWith(path) && !(error.cause instanceof TypeError);
          }
        },
      ),
      500,
    );
  });
});

describe('switching over', function () {
  this.timeout(60_000);
  const migrate = (path) =>
    spawnSync(process.execPath, [join(root, 'dist/cli/amb-timing.js'), 'migrate', path], { encoding: 'utf8' });

  it('prints the example with the settings and the Media folders', () => {
    const path = saved(SAMPLE);
    mkdirSync(join(dirname(path), 'Media_jp'));
    const flow = JSON.parse(migrate(path).stdout);
    for (const expected of [
      { type: 'amb-decoder-in', host: '127.0.0.1', port: 5403 },
      { type: 'amb-lap-pair', minLapTime: 12, maxLapTime: 75 },
      {
        type: 'amb-talk',
        enabled: true,
        language: 'ja',
        mixerControl: 'Headphone',
        volume: 65,
        mediaDir: dirname(path),
      },
      { type: 'tcp-command-server', port: 3457 },
      { type: 'http request', url: SETTINGS.REMOTE_HTTP_URL },
    ]) {
      assert.deepEqual(
        pick(
          flow.find(({ type }) => type === expected.type),
          Object.keys(expected),
        ),
        expected,
      );
    }
  });

  it('prints no flow for a bad file', () => {
    const { status, stdout, stderr } = migrate(saved(SAMPLE.replace('"75"', '"10"')));
    assert.deepEqual([status, stdout], [1, '']);
    assert.match(stderr, /MIN_LAP_TIME and MAX_LAP_TIME do not fit/);
  });

  it('runs it with --config, below the environment, and stores beside the old session file', async () => {
    const [{ decoder, port, connected }, club, commandPort] = [
      await simulatedDecoder(),
      await clubServer(),
      await freePort(),
    ];
    const path = saved(
      SAMPLE.replace('5403', port)
        .replace('3457', commandPort)
        .replace('http://127.0.0.1:8080/lap.php', club.url)
        .replace('value=""', 'value="old\\session.dat"'),
    );
    const oldFile = join(dirname(path), 'old', 'session.dat');
    mkdirSync(dirname(oldFile));
    writeFileSync(oldFile, 'untouched');
    await startBridge(await bridgeEnv({ CMD_PORT: undefined, MIN_LAP_TIME: '5' }), { args: ['--config', path] });
    await connected();
    for (const atMs of [0, 6000]) decoder.pass({ transponder: 1, atMs, strength: 1, hits: 1 });
    assert.equal((await club.requests.next()).url, '/laps?track=1&club=2');
    assert.equal(await (await lineClient(commandPort)).ask('/ambip'), `OK 127.0.0.1:${port}`);
    await eventually(() => storedLaps(join(dirname(oldFile), 'amb-timing-laps')).length === 1);
    assert.equal(readFileSync(oldFile, 'utf8'), 'untouched');
  });
});
