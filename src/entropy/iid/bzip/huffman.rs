//! Huffman code lengths, with ties broken as bzip2 breaks them.

/// A subtree, and the codes at its leaves. With at most thirteen codes, none can pass bzip2's limit of 17 bits.
#[derive(Clone, Copy)]
struct Tree {
    count: u32,
    height: u8,
    leaves: u16,
}

impl Tree {
    fn is_lighter(self, other: Self) -> bool {
        (self.count, self.height) < (other.count, other.height)
    }
}

/// The textbook binary heap. That of the standard library leaves equal trees in another order.
#[derive(Default)]
struct Heap(Vec<Tree>);

impl Heap {
    fn push(&mut self, tree: Tree) {
        let mut index = self.0.len();
        self.0.push(tree);
        while index > 0 && tree.is_lighter(self.0[(index - 1) / 2]) {
            self.0.swap(index, (index - 1) / 2);
            index = (index - 1) / 2;
        }
    }

    fn pop(&mut self) -> Tree {
        let (lightest, trees, mut index) = (self.0.swap_remove(0), &mut self.0, 0);
        while let Some(&left) = trees.get(2 * index + 1) {
            let goes_right = trees.get(2 * index + 2).is_some_and(|right| right.is_lighter(left));
            let child = 2 * index + 1 + usize::from(goes_right);
            if trees[index].is_lighter(trees[child]) {
                break;
            }
            trees.swap(index, child);
            index = child;
        }
        lightest
    }
}

/// A code that never occurs counts as occurring once.
pub(super) fn lengths(counts: &[u32]) -> Vec<u8> {
    let (mut heap, mut lengths) = (Heap::default(), vec![0; counts.len()]);
    for (code, &count) in counts.iter().enumerate() {
        heap.push(Tree { count: count.max(1), height: 0, leaves: 1 << code });
    }
    while heap.0.len() > 1 {
        let (first, second) = (heap.pop(), heap.pop());
        let leaves = first.leaves | second.leaves;
        for (code, length) in lengths.iter_mut().enumerate() {
            *length += u8::from(leaves >> code & 1 == 1);
        }
        heap.push(Tree { count: first.count + second.count, height: first.height.max(second.height) + 1, leaves });
    }
    lengths
}
