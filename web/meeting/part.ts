export { MeetingView } from './meeting-view';
export { MyRaces } from './my-races';
export { TvMeeting } from './tv-meeting';
