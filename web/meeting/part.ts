export { MeetingView } from './meeting-view';
export { MyRaces } from './my-races';
export { TvMeeting } from './tv-meeting';
export { MySeason } from '../season/my-season';
export { SeasonView } from '../season/season-view';
