export { sweep } from './kaczmarz';
export { learnRun } from './lms';
export { absorb, eliminate, project } from './triangles';
