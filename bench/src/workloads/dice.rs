//! Seeded choices.

use rand_mt::Mt;

const WORDS: &str = "a to of in is the for not and with from read open file path user cache index \
    value error queue token retry frame buffer socket worker client server stream config parser \
    request session timeout handler backend response database completed scheduler connection \
    checkpoint transaction initialized";

pub struct Dice {
    twister: Mt,
    words: Vec<&'static str>,
}

impl Dice {
    pub fn new(seed: u32) -> Self {
        Self { twister: Mt::new_with_key([seed]), words: WORDS.split(' ').collect() }
    }

    /// From 0 up to 1, with 53 random bits.
    fn fraction(&mut self) -> f64 {
        let (high, low) = (self.twister.next_u32() >> 5, self.twister.next_u32() >> 6);
        (u64::from(high) << 26 | u64::from(low)) as f64 / (1_u64 << 53) as f64
    }

    /// Both ends are included.
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        low + (self.fraction() * (high - low + 1) as f64) as usize
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.fraction() < probability
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.between(0, items.len() - 1)]
    }

    /// One of the words in `list`, which has spaces between them.
    pub fn pick_word(&mut self, list: &'static str) -> &'static str {
        self.pick(&list.split(' ').collect::<Vec<_>>())
    }

    pub fn word(&mut self) -> &'static str {
        let index = self.between(0, self.words.len() - 1);
        self.words[index]
    }

    /// ASCII words, cut to a length from `shortest` to `longest`.
    pub fn words(&mut self, shortest: usize, longest: usize) -> String {
        let length = self.between(shortest, longest);
        self.words_of_length(length)
    }

    pub fn words_of_length(&mut self, length: usize) -> String {
        let mut text = String::new();
        while text.len() < length {
            text.extend([self.word(), " "]);
        }
        text.truncate(length);
        text
    }

    pub fn printable(&mut self) -> char {
        char::from(self.between(33, 126) as u8)
    }
}
