import { DeskView } from './desk-view';

export { DeskView } from './desk-view';
