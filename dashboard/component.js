// The dashboard's ui-template takes one exported object and nothing beside it. `npm run examples` fills in the globals.
/* global TEXTS, ROUTES */
export default {
  data() {
    const texts = TEXTS;
    const routes = ROUTES;
    const language = navigator.languages.map((tag) => tag.slice(0, 2)).find((code) => code in texts) ?? 'en';
    let remembered = {};
    try {
      remembered = JSON.parse(localStorage.getItem(routes));
    } catch (error) {
      console.warn('Choices are not remembered:', error);
    }
    const chosen = Object.assign({ language, tab: 'board', class: '', transponder: '', speak: false }, remembered);
    const canSpeak = 'speechSynthesis' in window;
    return {
      texts,
      routes,
      chosen,
      canSpeak,
      details: null,
      session: '',
      sessions: [],
      sessionBoard: [],
      records: [],
      loadFailed: false,
      isStale: false,
    };
  },

  computed: {
    t() {
      return this.texts[this.chosen.language] ?? this.texts.en;
    },
    view() {
      return this.msg.payload ?? { board: [], latest: [] };
    },
    tab() {
      return this.chosen.tab;
    },
    health() {
      return this.view.health;
    },
    alarms() {
      if (this.isStale) return [this.t.alarms.stale];
      if (!this.health) return [];
      const { decoder, store } = this.health;
      return [!decoder.heard && this.t.alarms.decoder, !store.ok && `${this.t.alarms.disk} – ${store.cause}`].filter(
        Boolean,
      );
    },
    hasWarning() {
      const { health } = this;
      return (
        health &&
        (!health.ok ||
          !health.rosterOk ||
          health.weakTransponders.length > 0 ||
          health.upload?.cause ||
          health.upload?.refused > 0)
      );
    },
    allRows() {
      return this.chosen.tab === 'history' ? this.sessionBoard : this.view.board;
    },
    classes() {
      return [...new Set(this.allRows.map((row) => row.class).filter(Boolean))].sort();
    },
    shownClass() {
      return this.classes.includes(this.chosen.class) ? this.chosen.class : '';
    },
    rows() {
      return this.inClass(this.allRows);
    },
    fastestMs() {
      return (this.chosen.tab === 'driver' ? this.allRows : this.rows)[0]?.bestMs;
    },
    driverChoices() {
      return this.view.board.slice().sort((a, b) => this.nameOf(a).localeCompare(this.nameOf(b)));
    },
    followed() {
      return this.view.board.find((row) => row.transponder === this.chosen.transponder);
    },
    /** Changes whenever the followed driver's details need fetching. */
    followedState() {
      const row = this.followed;
      return JSON.stringify([
        this.chosen.tab,
        this.view.session,
        row?.transponder,
        row?.laps,
        row?.meanMs,
        row?.personalBestMs,
      ]);
    },
    chart() {
      const laps = (this.details?.recent ?? []).filter((lap) => !lap.struck);
      if (laps.length < 2) return null;
      const times = laps.map((lap) => lap.lapTimeMs);
      const low = Math.min(...times);
      // One crash must not flatten the rest, so the slowest laps sit on the top line.
      const high = Math.max(low + 300, Math.min(Math.max(...times), this.details.medianMs * 1.3));
      const y = (ms) => 142 - (132 * (Math.min(ms, high) - low)) / (high - low);
      const dots = laps.map((lap, i) => ({
        lapNumber: lap.lapNumber,
        x: 54 + (336 * i) / (laps.length - 1),
        y: y(lap.lapTimeMs),
        isBest: lap.lapTimeMs === this.details.bestMs,
      }));
      const lines = {};
      laps.forEach(({ stint }, i) => (lines[stint] = `${lines[stint] ?? ''} ${dots[i].x},${dots[i].y}`));
      const ticks = [low, (low + high) / 2, high].map((ms) => ({
        y: y(ms),
        label: (ms / 1000).toFixed(1).replace('.', this.t.decimal),
      }));
      return { dots, lines, ticks };
    },
  },

  watch: {
    chosen: {
      deep: true,
      handler() {
        localStorage.setItem(this.routes, JSON.stringify(this.chosen));
      },
    },
    view: {
      immediate: true,
      handler(view, before) {
        this.isStale = false;
        clearTimeout(this.staleTimer);
        // A view comes every 5 s at least.
        this.staleTimer = setTimeout(() => (this.isStale = true), 16000);
        if (before?.session && this.chosen.speak) this.sayNewLap(view, before);
      },
    },
    followedState: {
      immediate: true,
      async handler(state) {
        const { transponder, tab } = this.chosen;
        if (this.details?.transponder !== transponder) this.details = null;
        if (tab !== 'driver' || !this.followed) return;
        const details = await this.load('driver', { transponder });
        if (state === this.followedState) this.details = details;
      },
    },
    tab: {
      immediate: true,
      async handler(tab) {
        if (tab !== 'history') return;
        this.sessions = (await this.load('sessions')) ?? [];
        this.records = (await this.load('records')) ?? [];
        await this.showSession(
          this.sessions.includes(this.session) ? this.session : (this.sessions[1] ?? this.sessions[0] ?? ''),
        );
      },
    },
  },

  methods: {
    url(route, parameters) {
      const root = (this.setup?.RED?.httpNodeRoot ?? '').replace(/\/$/, '');
      return `${root}${this.routes}/${route}?${new URLSearchParams(parameters)}`;
    },
    async load(route, parameters) {
      const result = await fetch(this.url(route, parameters))
        .then((response) => (response.ok ? response.json() : null))
        .catch(() => null);
      this.loadFailed = result === null;
      return result;
    },
    async showSession(session) {
      this.session = session;
      const board = await this.load('board', { session });
      if (session === this.session) this.sessionBoard = board ?? [];
    },
    follow(row) {
      if (this.chosen.tab === 'board') Object.assign(this.chosen, { tab: 'driver', transponder: row.transponder });
    },
    inClass(rows) {
      return rows.filter((row) => !this.shownClass || row.class === this.shownClass);
    },
    nameOf(row) {
      return row.driver ?? row.transponder;
    },
    time(ms) {
      if (typeof ms !== 'number') return '–';
      const seconds = ((ms < 100000 ? ms : ms % 60000) / 1000).toFixed(3).replace('.', this.t.decimal);
      return ms < 100000 ? seconds : `${Math.floor(ms / 60000)}:${seconds.padStart(6, '0')}`;
    },
    percent({ laps, consistency }) {
      return laps < 2 ? '–' : `${consistency.toFixed(1).replace('.', this.t.decimal)} %`;
    },
    reading(value, unit) {
      return value === null ? '–' : String(value).replace('.', this.t.decimal) + unit;
    },
    doubt(lap) {
      return lap?.afterGap ? '?' : '';
    },
    colour(lap, personalBestMs) {
      if (!lap) return '';
      if (lap.lapTimeMs === this.fastestMs) return 'amb-purple';
      return lap.lapTimeMs === personalBestMs && (lap.best || lap.lapNumber > 1) ? 'amb-green' : '';
    },
    spoken({ lapTimeMs, best }) {
      const [tenths, hundredths] = String(lapTimeMs % 1000).padStart(3, '0');
      const seconds = Math.floor(lapTimeMs / 1000);
      const minutes = seconds < 100 ? 0 : Math.floor(seconds / 60);
      const minuteWords = minutes === 1 ? this.t.voice.oneMinute : minutes > 1 && `${minutes} ${this.t.voice.minutes}`;
      const time = [minuteWords, `${seconds - 60 * minutes}${this.t.voice.point}`, tenths, hundredths]
        .filter(Boolean)
        .join(' ');
      return best ? `${time}, ${this.t.marks[best]}` : time;
    },
    sayNewLap(view, before) {
      const lastIn = ({ board }) => board.find((row) => row.transponder === this.chosen.transponder)?.last;
      const lap = lastIn(view);
      const knownNumber = before.session === view.session ? (lastIn(before)?.lapNumber ?? 0) : 0;
      if (lap?.lapNumber > knownNumber && !lap.recovered && this.followed.onTrack) this.say(this.spoken(lap));
    },
    say(words) {
      const utterance = new SpeechSynthesisUtterance(words);
      utterance.lang = this.t.voice.tag;
      // A voice on the phone itself works with no internet.
      const voice = speechSynthesis
        .getVoices()
        .find((each) => each.localService && each.lang.startsWith(this.chosen.language));
      if (voice) utterance.voice = voice;
      speechSynthesis.cancel();
      speechSynthesis.speak(utterance);
    },
    toggleVoice() {
      this.chosen.speak = !this.chosen.speak;
      if (this.chosen.speak) this.say(this.t.voice.on);
      else speechSynthesis.cancel();
    },
  },

  mounted() {
    // A browser speaks only after it has spoken in answer to a touch.
    if (this.chosen.speak && this.canSpeak)
      document.addEventListener('click', () => this.say(''), { once: true, capture: true });
  },

  unmounted() {
    clearTimeout(this.staleTimer);
  },
};
