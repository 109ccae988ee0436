import * as shapes from '../../src/grains/index.js';
import { api as withLaws } from '../laws/api.js';

export const api = { ...withLaws, ...shapes };
