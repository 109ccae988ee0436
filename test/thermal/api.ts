import * as thermal from '../../couplers/thermal/index.js';
import { api as withPores } from '../pore-flow/api.js';

export const api = { ...withPores, ...thermal };
