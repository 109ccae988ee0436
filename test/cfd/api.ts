import * as cfd from '../../couplers/cfd/index.js';
import * as external from '../../couplers/external/index.js';
import * as openFoam from '../../couplers/openfoam/index.js';
import { api as withHeat } from '../thermal/api.js';

export const api = { ...withHeat, ...cfd, ...openFoam, ...external };
