//! The atoms of recent conflicts, most active first (VSIDS).

const ABSENT: u32 = u32::MAX;
const DECAY: f64 = 0.95;
const HUGE: f64 = 1e100;

/// A heap of only those atoms that took part in a conflict since it was last [cleared](Self::clear).
#[derive(Debug)]
pub(crate) struct Activity {
    score: Vec<f64>,
    increment: f64,
    heap: Vec<u32>,
    place: Vec<u32>,
    is_hot: Vec<bool>,
    hot: Vec<u32>,
}

impl Default for Activity {
    fn default() -> Self {
        Self { score: vec![], increment: 1.0, heap: vec![], place: vec![], is_hot: vec![], hot: vec![] }
    }
}

impl Activity {
    pub fn add_atom(&mut self) {
        self.score.push(0.0);
        self.place.push(ABSENT);
        self.is_hot.push(false);
    }

    pub fn bump(&mut self, atom: usize) {
        self.score[atom] += self.increment;
        if !std::mem::replace(&mut self.is_hot[atom], true) {
            self.hot.push(atom as u32);
        }
        if self.place[atom] != ABSENT {
            self.raise(self.place[atom] as usize);
        }
    }

    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > HUGE {
            self.score.iter_mut().for_each(|score| *score /= HUGE);
            self.increment /= HUGE;
        }
    }

    /// Makes an atom that has lost its value a candidate again.
    #[inline]
    pub fn release(&mut self, atom: usize) {
        if self.is_hot[atom] && self.place[atom] == ABSENT {
            self.heap.push(atom as u32);
            self.raise(self.heap.len() - 1);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let top = *self.heap.first()? as usize;
        self.heap.swap_remove(0);
        self.place[top] = ABSENT;
        if !self.heap.is_empty() {
            self.sink(0);
        }
        Some(top)
    }

    pub fn clear(&mut self) {
        self.heap.clear();
        for atom in self.hot.drain(..) {
            self.is_hot[atom as usize] = false;
            self.place[atom as usize] = ABSENT;
        }
    }

    fn score_at(&self, place: usize) -> f64 {
        self.score[self.heap[place] as usize]
    }

    fn put(&mut self, atom: u32, place: usize) {
        self.heap[place] = atom;
        self.place[atom as usize] = place as u32;
    }

    fn raise(&mut self, mut place: usize) {
        let (atom, score) = (self.heap[place], self.score_at(place));
        while place > 0 && self.score_at((place - 1) / 2) < score {
            self.put(self.heap[(place - 1) / 2], place);
            place = (place - 1) / 2;
        }
        self.put(atom, place);
    }

    fn sink(&mut self, mut place: usize) {
        let (atom, score) = (self.heap[place], self.score_at(place));
        while 2 * place + 1 < self.heap.len() {
            let left = 2 * place + 1;
            let child = left + usize::from(left + 1 < self.heap.len() && self.score_at(left + 1) > self.score_at(left));
            if self.score_at(child) <= score {
                break;
            }
            self.put(self.heap[child], place);
            place = child;
        }
        self.put(atom, place);
    }
}
