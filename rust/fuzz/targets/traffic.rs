#![no_main]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| dymokit_fuzz::traffic(bytes));
