import { MeetingView } from './meeting-view';
import { MyRaces } from './my-races';
import { TvMeeting } from './tv-meeting';

export { MeetingView } from './meeting-view';
export { MyRaces } from './my-races';
export { TvMeeting } from './tv-meeting';
