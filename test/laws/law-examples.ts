export const lawExamples = [];
