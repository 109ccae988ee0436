/** The ranks from `first` to before `end`. The first is the parent of the branches that the rest form. */
export interface Branch {
  first: number;
  end: number;
}

/** A rank's place in the binary tree that collectives and notices follow. */
export interface Place {
  parent?: number;
  children: Branch[];
}

function split({ first, end }: Branch): Branch[] {
  const middle = first + 1 + Math.ceil((end - first - 1) / 2);
  return [
    { first: first + 1, end: middle },
    { first: middle, end },
  ].filter((branch) => branch.first < branch.end);
}

export function placeInTree(rank: number, size: number): Place {
  let parent: number | undefined;
  let branch: Branch = { first: 0, end: size };
  while (branch.first !== rank) {
    parent = branch.first;
    const [left, right] = split(branch);
    branch = rank < left.end ? left : right;
  }
  return { parent, children: split(branch) };
}
