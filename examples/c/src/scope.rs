//! The symbol table: which identifiers name types, scope by scope.

use foldhash::HashSet;

/// The types that GCC and Clang know without a declaration.
const BUILT_IN: &str = "__builtin_va_list __builtin_ms_va_list __int128_t __uint128_t __float80 \
    __float128 __fp16 __bf16 _Float16 _Float32 _Float32x _Float64 _Float64x _Float128 _Decimal32 \
    _Decimal64 _Decimal128";

pub(crate) struct Scopes<'a> {
    types: HashSet<&'a str>,
    /// The names whose meaning was flipped, oldest first.
    flips: Vec<&'a str>,
}

/// A moment to go back to: the start of a scope, or of a reading that may not fit.
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize);

impl<'a> Scopes<'a> {
    pub(crate) fn new() -> Self {
        Self { types: BUILT_IN.split(' ').collect(), flips: Vec::new() }
    }

    pub(crate) fn is_type(&self, name: &str) -> bool {
        self.types.contains(name)
    }

    pub(crate) fn declare(&mut self, name: &'a str, is_type: bool) {
        if if is_type { self.types.insert(name) } else { self.types.remove(name) } {
            self.flips.push(name);
        }
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark(self.flips.len())
    }

    /// Forgets what was declared since the mark.
    pub(crate) fn restore(&mut self, mark: Mark) {
        for name in self.flips.drain(mark.0..) {
            if !self.types.remove(name) {
                self.types.insert(name);
            }
        }
    }
}
