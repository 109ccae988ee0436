const isCi = process.env.CI === 'true';

// The files to run are chosen in package.json, so that `npx mocha FILE` runs only that file.
module.exports = {
  'node-option': ['import=tsx'],
  reporter: './scripts/test-reporter.js',
  timeout: 60_000,
  slow: 2_000,
  'fail-zero': true,
  'forbid-only': isCi,
  'forbid-pending': isCi,
};
