//! Sets `neon` for a target that has that path, and `tests_run_avx2` and `tests_run_avx512` if this
//! machine can run those. The last two only decide which tests show as ignored.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = |key: &str| var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let neon = target("ARCH") == "aarch64"
        && target("ENDIAN") == "little"
        && target("FEATURE").split(',').any(|feature| feature == "neon");
    let [avx2, avx512] = x86_paths().map(|runs| runs && target("ARCH") == "x86_64");
    for (name, holds) in [("neon", neon), ("tests_run_avx2", avx2), ("tests_run_avx512", avx512)] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if holds {
            println!("cargo::rustc-cfg={name}");
        }
    }
}

/// Each of these features came last of its path, so a CPU with it has the rest.
fn x86_paths() -> [bool; 2] {
    #[cfg(target_arch = "x86_64")]
    return [is_x86_feature_detected!("avx2"), is_x86_feature_detected!("avx512bitalg")];
    #[cfg(not(target_arch = "x86_64"))]
    [false; 2]
}
