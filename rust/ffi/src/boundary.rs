//! The one place that checks pointers, catches panics and keeps error texts.

use crate::sys::*;
use libc::c_char;
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ffi::CStr;
use std::panic::{AssertUnwindSafe, catch_unwind};

#[derive(Debug)]
pub struct Failure(pub DymokitStatus, pub String);

pub type Outcome<T = ()> = Result<T, Failure>;

#[cold]
pub fn bad_argument(problem: impl ToString) -> Failure {
    Failure(DYMOKIT_ERROR_ARGUMENT, problem.to_string())
}

pub fn bad_config(problem: impl ToString) -> Failure {
    Failure(DYMOKIT_ERROR_CONFIG, problem.to_string())
}

#[cold]
fn null() -> Failure {
    bad_argument("a pointer is null")
}

thread_local!(static LAST_ERROR: RefCell<String> = const { RefCell::new(String::new()) });

/// Runs the body of an exported function.
#[inline]
pub fn guard(body: impl FnOnce() -> Outcome) -> DymokitStatus {
    let Failure(status, text) = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return DYMOKIT_OK,
        Ok(Err(failure)) => failure,
        Err(panic) => failure_of(panic.as_ref()),
    };
    LAST_ERROR.set(text);
    status
}

#[cold]
fn failure_of(panic: &dyn Any) -> Failure {
    if let Some(dymokit_loader::Failure(text)) = panic.downcast_ref() {
        return bad_config(text);
    }
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
    Failure(DYMOKIT_ERROR_PANIC, format!("internal error: {}", text.unwrap_or("a panic")))
}

/// What a C handle points to.
pub struct Handle<T> {
    value: T,
    /// Set during a call, so that a panic leaves it set.
    poisoned: Cell<bool>,
}

impl<T> Handle<T> {
    /// Stores a new handle in `out`, or null on failure.
    pub(crate) unsafe fn create(out: *mut *mut Self, make: impl FnOnce() -> Outcome<T>) -> Outcome {
        unsafe { write(out, std::ptr::null_mut()) }?;
        let handle = Box::new(Self { value: make()?, poisoned: Cell::new(false) });
        unsafe { write(out, Box::into_raw(handle)) }
    }

    pub(crate) unsafe fn free(handle: *mut Self) {
        if !handle.is_null() {
            guard(|| {
                drop(unsafe { Box::from_raw(handle) });
                Ok(())
            });
        }
    }

    #[inline]
    pub(crate) unsafe fn change(handle: *mut Self, body: impl FnOnce(&mut T) -> Outcome) -> DymokitStatus {
        guard(|| {
            let Self { value, poisoned } = unsafe { handle.as_mut() }.ok_or_else(null)?;
            unless(poisoned, || body(value))
        })
    }

    /// For a value that never changes, and so cannot be left half changed by a panic.
    pub(crate) unsafe fn get<'a>(handle: *const Self) -> Outcome<&'a T> {
        Ok(&unsafe { read(handle) }?.value)
    }

    pub(crate) unsafe fn inspect(handle: *const Self, body: impl FnOnce(&T) -> Outcome) -> DymokitStatus {
        guard(|| {
            let Self { value, poisoned } = unsafe { read(handle) }?;
            unless(poisoned, || body(value))
        })
    }
}

#[inline]
fn unless(poisoned: &Cell<bool>, body: impl FnOnce() -> Outcome) -> Outcome {
    if poisoned.replace(true) {
        return Err(Failure(DYMOKIT_ERROR_PANIC, "this handle has had an internal error".into()));
    }
    let outcome = body();
    poisoned.set(false);
    outcome
}

#[inline]
pub unsafe fn read<'a, T>(pointer: *const T) -> Outcome<&'a T> {
    unsafe { pointer.as_ref() }.ok_or_else(null)
}

/// The target may be uninitialised.
#[inline]
pub unsafe fn write<T>(pointer: *mut T, value: T) -> Outcome {
    if pointer.is_null() {
        return Err(null());
    }
    unsafe { pointer.write(value) };
    Ok(())
}

pub unsafe fn slice<'a, T>(pointer: *const T, length: usize) -> Outcome<&'a [T]> {
    match length {
        0 => Ok(&[]),
        _ if pointer.is_null() => Err(null()),
        _ => Ok(unsafe { std::slice::from_raw_parts(pointer, length) }),
    }
}

pub unsafe fn text<'a>(pointer: *const c_char) -> Outcome<&'a str> {
    if pointer.is_null() {
        return Err(null());
    }
    unsafe { CStr::from_ptr(pointer) }.to_str().map_err(|_| bad_argument("a text is not UTF-8"))
}

/// `buffer` has room for all of `bytes`.
pub unsafe fn write_bytes(buffer: *mut u8, bytes: &[u8]) -> Outcome {
    match bytes.len() {
        0 => {}
        _ if buffer.is_null() => return Err(null()),
        length => unsafe { buffer.copy_from_nonoverlapping(bytes.as_ptr(), length) },
    }
    Ok(())
}

/// The header's "text results".
pub unsafe fn write_text(text: &str, buffer: *mut c_char, capacity: usize, length: *mut usize) -> Outcome {
    unsafe { write(length, text.len()) }?;
    let Some(room) = capacity.checked_sub(1) else { return Ok(()) };
    let fitting = &text.as_bytes()[..text.floor_char_boundary(room)];
    unsafe { write_bytes(buffer.cast(), &[fitting, &[0]].concat()) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_last_error(buffer: *mut c_char, capacity: usize) -> usize {
    let mut length = 0;
    // A null buffer still gets the length, and leaves the text in place.
    LAST_ERROR.with_borrow(|text| unsafe { write_text(text, buffer, capacity, &mut length) }.ok());
    length
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_check_version(header_version: u32) -> DymokitStatus {
    guard(|| match header_version {
        DYMOKIT_ABI_VERSION => Ok(()),
        _ => Err(Failure(
            DYMOKIT_ERROR_VERSION,
            format!(
                "this program was built for ABI version {header_version}, and the library has version \
                 {DYMOKIT_ABI_VERSION}: build both from one checkout"
            ),
        )),
    })
}

as_declared!(dymokit_last_error, dymokit_check_version);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_and_poisons_only_its_handle() {
        let (mut first, mut second) = (std::ptr::null_mut(), std::ptr::null_mut());
        unsafe {
            Handle::create(&mut first, || Ok(1)).unwrap();
            Handle::create(&mut second, || Ok(2)).unwrap();
            assert_eq!(Handle::change(first, |_| Err(bad_argument("no"))), DYMOKIT_ERROR_ARGUMENT);
            assert_eq!(Handle::change(first, |n| panic!("at {n}")), DYMOKIT_ERROR_PANIC);
            assert_eq!(LAST_ERROR.take(), "internal error: at 1");
            assert_eq!(Handle::inspect(first, |_| Ok(())), DYMOKIT_ERROR_PANIC);
            assert_eq!(Handle::change(second, |_| Ok(())), DYMOKIT_OK);
            Handle::free(first);
            Handle::free(second);
        }
    }

    #[test]
    fn only_the_library_s_own_version_is_taken() {
        let statuses = [-1, 0, 1]
            .map(|step| unsafe { dymokit_check_version(DYMOKIT_ABI_VERSION.wrapping_add_signed(step)) });
        assert_eq!(statuses, [DYMOKIT_ERROR_VERSION, DYMOKIT_OK, DYMOKIT_ERROR_VERSION]);
    }

    #[test]
    fn text_is_cut_between_characters_and_terminated() {
        let (mut buffer, mut length) = ([0xff_u8; 4], 0);
        unsafe { write_text("aéb", buffer.as_mut_ptr().cast(), 3, &mut length) }.unwrap();
        assert_eq!((buffer, length), ([b'a', 0, 0xff, 0xff], 4));
    }
}
