//! Tokens that prove the CPU has a path's instructions, and compile code for them.

#![allow(unsafe_code)]

/// A token for one [`VectorPath`](crate::VectorPath).
pub(crate) trait Cpu: Copy {
    /// Calls `work` from a function that may use the path's instructions.
    ///
    /// Only inlined code gains them, so mark the closure and its callees `#[inline(always)]`.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
}

#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Cpu for Portable {
    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[inline]
        fn apart<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        apart(work)
    }
}

/// The whole program is compiled with NEON, so this token has no instructions to turn on.
#[cfg(neon)]
#[derive(Clone, Copy)]
pub(crate) struct Neon;

#[cfg(neon)]
impl Cpu for Neon {
    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        Portable.enter(work)
    }
}

macro_rules! token {
    ($name:ident, $features:literal) => {
        #[cfg(target_arch = "x86_64")]
        #[derive(Clone, Copy)]
        pub(crate) struct $name(());

        #[cfg(target_arch = "x86_64")]
        impl $name {
            pub fn detect() -> Option<Self> {
                crate::VectorPath::$name.is_available().then_some(Self(()))
            }
        }

        #[cfg(target_arch = "x86_64")]
        impl Cpu for $name {
            #[inline(always)]
            fn enter<R>(self, work: impl FnOnce() -> R) -> R {
                #[inline]
                #[target_feature(enable = $features)]
                fn apart<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                // SAFETY: only `detect` makes a token, and it has checked these features.
                unsafe { apart(work) }
            }
        }
    };
}

token!(Avx2, "avx2,bmi1,bmi2,lzcnt,popcnt");
token!(
    Avx512,
    "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512cd,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,avx512bitalg,avx512vpopcntdq"
);

/// Evaluates `$body` with `$cpu` bound to the token of a path that this CPU can run.
macro_rules! with_cpu {
    ($path:expr, |$cpu:ident| $body:expr) => {
        match $path {
            #[cfg(target_arch = "x86_64")]
            $crate::VectorPath::Avx512 => {
                let $cpu = $crate::cpu::Avx512::detect().expect("the kernel checked its path");
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::VectorPath::Avx2 => {
                let $cpu = $crate::cpu::Avx2::detect().expect("the kernel checked its path");
                $body
            }
            #[cfg(neon)]
            $crate::VectorPath::Neon => {
                let $cpu = $crate::cpu::Neon;
                $body
            }
            _ => {
                let $cpu = $crate::cpu::Portable;
                $body
            }
        }
    };
}
pub(crate) use with_cpu;

/// Evaluates `$body` in a function of its own that may use the instructions of the token `$cpu`.
macro_rules! enter {
    ($cpu:expr, $body:expr) => {
        $crate::cpu::Cpu::enter(
            $cpu,
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use enter;
