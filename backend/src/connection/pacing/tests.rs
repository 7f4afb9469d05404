//! Pacing on a simulated link and clock.

use super::*;

const FRAME: usize = 5000;
/// The frames of five seconds.
const ALL_FRAMES: usize = 625;

/// Carries `rate` bytes in a millisecond, and answers `round_trip` ms later.
#[derive(Clone, Copy)]
struct Link {
    rate: usize,
    round_trip: u64,
    /// Whether the answer that is due in this millisecond is lost.
    loses: fn(u64) -> bool,
}

const FAST: Link = Link { rate: usize::MAX, round_trip: 0, loses: |_| false };
const SLOW: Link = Link { rate: 50, round_trip: 2, ..FAST };

/// Times are in milliseconds.
#[derive(Debug, Default)]
struct Run {
    /// Those of the last five seconds.
    frames: usize,
    /// In the link's queue.
    longest_wait: u64,
    last_wait: u64,
    /// Between two frames.
    longest_gap: u64,
    pieces: Vec<usize>,
}

/// Offers a frame of `frame` bytes every 8 ms for twelve seconds, and an image of `image` bytes.
fn run(link: Link, frame: usize, mut image: usize) -> Run {
    let (mut pacing, start) = (Pacing::default(), Instant::now());
    let (mut answers, mut link_is_free) = (VecDeque::new(), 0);
    let (mut run, mut last_frame) = (Run::default(), 0);
    pacing.expect_answers(start);
    for time in 0..12_000 {
        let now = start + Duration::from_millis(time);
        while let Some(&(_, question)) = answers.front().filter(|(due, _)| *due <= time) {
            answers.pop_front();
            pacing.note_answer(question, now);
        }
        pacing.tick(now);
        let (mut output, asked) = (Vec::new(), pacing.unanswered.len());
        if time == 0 {
            pacing.note_output(&mut output, now);
        } else if pacing.check_due().is_some_and(|due| due <= now) {
            pacing.check(&mut output, now);
        } else if time % 8 == 0 && !pacing.is_full() {
            let size = pacing.piece_bytes().filter(|_| pacing.has_room_for_piece());
            let piece = image.min(size.unwrap_or(0));
            image -= piece;
            output.resize(frame, b'x');
            pacing.note_output(&mut output, now);
            if piece > 0 {
                run.pieces.push(piece);
                pacing.add_piece(&vec![b'x'; piece], &mut output, now);
            }
            run.frames += usize::from(time >= 7000);
            run.last_wait = link_is_free.max(time) - time;
            run.longest_wait = run.longest_wait.max(run.last_wait);
            run.longest_gap = run.longest_gap.max(time - mem::replace(&mut last_frame, time));
        }
        link_is_free = link_is_free.max(time);
        let mut probes = pacing.unanswered.range(asked..);
        // A question is the only ESC in the output.
        for (index, bytes) in output.split(|&byte| byte == 0x1b).enumerate() {
            let due = link_is_free + link.round_trip;
            let probe = (index > 0).then(|| probes.next().unwrap());
            answers.extend(probe.filter(|_| !(link.loses)(due)).map(|it| (due, it.question)));
            link_is_free += (bytes.len() / link.rate) as u64;
        }
    }
    run
}

#[test]
fn on_a_slow_link_a_frame_waits_behind_one_other_at_most() {
    let run = run(SLOW, FRAME, 0);
    assert!(run.frames >= 48 && run.longest_wait <= 100, "{run:?}");
}

#[test]
fn on_a_slow_and_distant_one_it_waits_for_two_round_trips_at_most() {
    let run = run(Link { round_trip: 300, ..SLOW }, FRAME, 0);
    assert!(run.frames >= 48 && run.longest_wait <= 600, "{run:?}");
}

#[test]
fn a_fast_host_a_distant_one_and_one_that_never_answers_get_every_frame() {
    let distant = |round_trip| Link { round_trip, ..FAST };
    for link in [FAST, distant(12), distant(300), Link { loses: |_| true, ..FAST }] {
        assert_eq!(run(link, FRAME, 0).frames, ALL_FRAMES, "{} ms", link.round_trip);
    }
}

#[test]
fn a_lost_answer_holds_the_output_for_a_moment_only() {
    let run = run(Link { loses: |time| time == 8, ..FAST }, FRAME, 0);
    assert!(run.frames == ALL_FRAMES && run.longest_gap <= 300, "{run:?}");
}

#[test]
fn lost_checks_are_made_up_for_too() {
    let run = run(Link { loses: |time| (1000..1600).contains(&time), ..FAST }, FRAME, 0);
    assert!(run.frames == ALL_FRAMES && run.longest_gap <= 1100, "{run:?}");
}

#[test]
fn a_slow_link_is_still_paced_after_losses_also_of_the_first_answer() {
    let losses: [fn(u64) -> bool; 2] = [|time| time < 10, |time| (1000..1600).contains(&time)];
    for loses in losses {
        let run = run(Link { loses, ..SLOW }, FRAME, 0);
        assert!(run.frames > 10 && run.last_wait <= 300, "{run:?}");
    }
}

#[test]
fn a_host_that_stops_answering_gets_every_frame_again() {
    assert_eq!(run(Link { loses: |time| time > 1000, ..FAST }, FRAME, 0).frames, ALL_FRAMES);
}

#[test]
fn text_waits_behind_one_piece_of_an_image_and_the_link_stays_busy() {
    let run = run(SLOW, 10, 500_000);
    assert_eq!(run.pieces.iter().sum::<usize>(), 500_000);
    assert!(run.longest_wait + run.longest_gap <= 450, "{run:?}");
}

#[test]
fn a_link_with_no_limit_on_bytes_gets_an_image_in_a_few_pieces() {
    for round_trip in [0, 300] {
        let run = run(Link { round_trip, ..FAST }, 10, 2_000_000);
        assert_eq!((run.pieces.len(), run.pieces.iter().sum()), (5, 2_000_000));
    }
}
