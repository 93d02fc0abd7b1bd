import assert from 'node:assert/strict';
import { inspect, openDesk, startClub } from '../support/club';
import { needs } from '../support/needs';

describe('the first login', function () {
  this.timeout(60_000);
  needs('chromium');

  it("asks for the club's name, the voice and the shortest lap, and asks no other phone after that", async () => {
    const club = await startClub({ cars: 1, settings: { TALK_LANGUAGE: 'de' } });
    const { page, button } = await openDesk(club);
    await page.getByLabel("The club's name").fill('RC Nord');
    await page.getByLabel('Shortest lap, in seconds').fill('9,5');
    await inspect(page, 'welcome');
    await button('Use these settings').click();
    await page.getByRole('heading', { name: 'Set up the timer' }).waitFor({ state: 'detached' });

    const other = await openDesk(club);
    await other.page.getByText('RC Nord').first().waitFor();
    assert.equal(await other.page.getByRole('heading', { name: 'Set up the timer' }).count(), 0);
    await other.go('bounds');
    assert.equal(await other.page.getByLabel('Shortest lap, in seconds').inputValue(), '9.5');
    assert.equal((await club.bridge.get('/amb/health')).speaker.language, 'en');
  });

  it('keeps a voice that was chosen, and is not asked again once it has changed nothing', async () => {
    const club = await startClub({ cars: 1, settings: { TALK_LANGUAGE: 'ja' } });
    const { page, button } = await openDesk(club);
    assert.equal(await page.getByLabel("The speaker's language").inputValue(), 'ja');
    await button('Skip, and change nothing').click();
    await page.getByRole('heading', { name: 'Set up the timer' }).waitFor({ state: 'detached' });
    await club.bridge.stop('SIGKILL');
    await club.start();
    const { isNew, bounds } = await club.asMarshal('desk/state');
    assert.deepEqual([isNew, bounds.shortest], [false, 20]);
  });
});
