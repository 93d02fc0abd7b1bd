export { DeskWithTexts as DeskView } from './desk-texts';
