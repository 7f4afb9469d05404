//! Callbacks that the clones of a builder share, and that use each other's `Tty`s.

use std::io::Write;
use std::sync::{Arc, Barrier, OnceLock, mpsc};
use std::thread;

use nestty_pty::{Guest, Traffic, Tty};

use crate::common::{PATIENCE, eventually, text};

/// Runs each job on a thread of its own, so that a deadlock fails the test.
fn finish<const N: usize>(jobs: [Box<dyn FnOnce() + Send>; N]) {
    let threads = jobs.map(thread::spawn);
    eventually("the calls returned", || threads.iter().all(|thread| thread.is_finished()));
    threads.into_iter().for_each(|thread| thread.join().unwrap());
}

fn typing(tty: &Tty, keys: &'static str) -> Box<dyn FnOnce() + Send> {
    let tty = tty.share();
    Box::new(move || tty.write(keys).unwrap())
}

#[test]
fn a_traffic_callback_may_write_to_another_tty_that_shares_it() {
    let ((log, logged), other) = (mpsc::channel(), Arc::new(OnceLock::<Tty>::new()));
    let target = other.clone();
    let builder = Tty::builder().on_traffic(move |_, traffic| {
        let Traffic::Input(bytes) = traffic else { return };
        if bytes == b"a" {
            ["b", "c"].iter().for_each(|key| target.get().unwrap().write(key).unwrap());
        }
        log.send(bytes.to_vec()).unwrap();
    });
    let ((first, _guest), (second, guest)) = (builder.clone().in_process(), builder.in_process());
    other.set(second.share()).unwrap();
    finish([typing(&first, "a")]);
    assert_eq!(logged.try_iter().collect::<Vec<_>>(), [b"a", b"b", b"c"]);
    assert_eq!(guest.with_mut(|vt| vt.take_output()), b"bc");
}

#[test]
fn a_traffic_callback_may_print_on_a_tty_whose_traffic_is_waiting_for_it() {
    let ((log, logged), other) = (mpsc::channel(), Arc::new(OnceLock::<Guest>::new()));
    let ((enter, entered), target) = (mpsc::channel(), other.clone());
    let builder = Tty::builder().on_traffic(move |_, traffic| {
        let (Traffic::Input(bytes) | Traffic::Output(bytes)) = traffic else { return };
        if bytes == b"a" {
            enter.send(()).unwrap();
            let mut guest = target.get().unwrap().clone();
            eventually("the other key is queued", || guest.with(|vt| vt.has_output()));
            guest.write_all(b"c").unwrap();
        }
        log.send(bytes.to_vec()).unwrap();
    });
    let ((first, _guest), (second, guest)) = (builder.clone().in_process(), builder.in_process());
    other.set(guest).unwrap();
    let type_second = typing(&second, "b");
    let meanwhile = move || {
        entered.recv_timeout(PATIENCE).unwrap();
        type_second();
    };
    finish([typing(&first, "a"), Box::new(meanwhile)]);
    assert_eq!(logged.try_iter().collect::<Vec<_>>(), [b"a", b"b", b"c"]);
    assert_eq!(text(&second), ["c"]);
}

#[test]
fn two_shared_callbacks_may_write_to_each_others_ttys_at_the_same_time() {
    let ((log, logged), both_inside) = (mpsc::channel(), Arc::new(Barrier::new(2)));
    let targets = Arc::new(OnceLock::<[Tty; 2]>::new());
    let [left, right] = [1, 0].map(|other| {
        let (log, both_inside, targets) = (log.clone(), both_inside.clone(), targets.clone());
        let builder = Tty::builder().on_traffic(move |_, traffic| match traffic {
            Traffic::Input(b"a") => {
                both_inside.wait();
                targets.get().unwrap()[other].write("b").unwrap();
            }
            Traffic::Input(bytes) => log.send(bytes.to_vec()).unwrap(),
            _ => {}
        });
        [builder.clone().in_process(), builder.in_process()]
    });
    targets.set([left[1].0.share(), right[1].0.share()]).unwrap();
    finish([typing(&left[0].0, "a"), typing(&right[0].0, "a")]);
    assert_eq!(logged.try_iter().collect::<Vec<_>>(), [b"b", b"b"]);
}

#[test]
fn an_output_callback_may_print_on_another_tty_that_shares_it() {
    let ((log, logged), other) = (mpsc::channel(), Arc::new(OnceLock::<Guest>::new()));
    let target = other.clone();
    let builder = Tty::builder().on_output(move |bytes| {
        if bytes == b"a" {
            let mut guest = target.get().unwrap().clone();
            [b"b", b"c"].iter().for_each(|text| guest.write_all(*text).unwrap());
        }
        log.send(bytes.to_vec()).unwrap();
    });
    let ((_first, mut printer), (second, guest)) =
        (builder.clone().in_process(), builder.in_process());
    other.set(guest).unwrap();
    finish([Box::new(move || printer.write_all(b"a").unwrap())]);
    assert_eq!(logged.try_iter().collect::<Vec<_>>(), [b"a", b"b", b"c"]);
    assert_eq!(text(&second), ["bc"]);
}
