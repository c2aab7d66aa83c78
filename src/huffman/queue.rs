//! The priority queue: a sorted list.

use std::fmt;

/// A priority queue kept as a sorted, linked list, lowest first.
///
/// An insertion searches on from where the last one ended, whenever that is
/// early enough. Huffman's algorithm never inserts a lighter node than the one
/// before, so all its insertions together pass over the list once.
///
/// ```
/// let mut queue: huff::huffman::Queue<u32> = [5, 1, 9].into_iter().collect();
/// queue.insert(7);
/// assert_eq!(queue.pop(), Some(1));
/// assert_eq!(queue.to_string(), "[5, 7, 9]");
/// ```
#[derive(Clone, Debug)]
pub struct Queue<T> {
    /// Every link ever made; a popped one is `None`.
    links: Vec<Option<Link<T>>>,
    head: Option<usize>,
    /// The link just before the latest insertion.
    resume: Option<usize>,
    len: usize,
}

#[derive(Clone, Debug)]
struct Link<T> {
    item: T,
    next: Option<usize>,
}

impl<T: Ord> Queue<T> {
    /// Adds an item in its sorted place, ahead of any that equal it.
    pub fn insert(&mut self, item: T) {
        let comes_first = |at: &usize| self.link(*at).is_some_and(|link| link.item < item);
        let mut before = self.resume.filter(comes_first);
        while let Some(next) = self.after(before).filter(comes_first) {
            before = Some(next);
        }

        let (place, next) = (Some(self.links.len()), self.after(before));
        self.links.push(Some(Link { item, next }));
        match before.and_then(|at| self.links[at].as_mut()) {
            Some(link) => link.next = place,
            None => self.head = place,
        }
        self.resume = before;
        self.len += 1;
    }
}

impl<T> Queue<T> {
    /// Removes the lowest item.
    pub fn pop(&mut self) -> Option<T> {
        let link = self.links[self.head?].take()?;
        self.head = link.next;
        self.len -= 1;
        Some(link.item)
    }

    /// Removes the two lowest items, or nothing if there are fewer than two.
    pub fn pop_two(&mut self) -> Option<(T, T)> {
        if self.len < 2 {
            return None;
        }
        self.pop().zip(self.pop())
    }

    /// The items, lowest first.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        let first = self.head.and_then(|at| self.link(at));
        std::iter::successors(first, |link| self.link(link.next?)).map(|link| &link.item)
    }

    /// How many items are waiting.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether nothing is waiting.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    fn link(&self, at: usize) -> Option<&Link<T>> {
        self.links[at].as_ref()
    }

    /// The link that follows `place`, where `None` stands before the head.
    fn after(&self, place: Option<usize>) -> Option<usize> {
        match place {
            Some(at) => self.link(at)?.next,
            None => self.head,
        }
    }
}

impl<T: Ord> Default for Queue<T> {
    fn default() -> Self {
        Self::from_iter([])
    }
}

impl<T: Ord> FromIterator<T> for Queue<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut items: Vec<T> = items.into_iter().collect();
        items.sort();
        let len = items.len();
        let within = |at: usize| (at < len).then_some(at);
        let link = |(item, following)| {
            let next = within(following);
            Some(Link { item, next })
        };
        Self {
            links: items.into_iter().zip(1..).map(link).collect(),
            head: within(0),
            resume: None,
            len,
        }
    }
}

impl<T: fmt::Display> fmt::Display for Queue<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let items: Vec<String> = self.iter().map(T::to_string).collect();
        write!(f, "[{}]", items.join(", "))
    }
}
