// What Vernal's own packages need from core. None of it is promised to users.
export { messageOf } from './errors/vernal-error.js';
