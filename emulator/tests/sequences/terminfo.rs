//! Each output capability of `xterm-256color`, as ncurses expands it.

use std::collections::BTreeSet;
use std::process::Command;

use nestty_emulator::{Emulator, Key, MouseTracking};

use crate::{fed, feed, output, style_at};

/// A pane has no printer, and sends Alt as ESC.
const NO_MEANING: &str = "mc0 mc4 mc5 smm rmm";
/// These describe what the terminal sends, or are a table. Other tests cover them.
const NOT_OUTPUT: &str = "u6 u8 PS PE xm acsc";

/// Capabilities with their arguments, and text in between, and then a part of what [`observe`]
/// gives. Each starts with the cursor on `g`.
const CHECKS: &[(&str, &str)] = &[
    ("home", "at 0,0"),
    ("cr", "at 0,1"),
    ("nel", "at 0,2"),
    ("cup 2 3", "at 3,2"),
    ("hpa 4,vpa 0", "at 4,0"),
    ("cuu1,cuf1", "at 2,0"),
    ("cud1,cub1", "at 0,2"),
    ("cuf 3,cub 2,cuu 9,cud 2", "at 2,2"),
    ("sc,home,rc", "at 1,1"),
    ("tbc,cuf 2,hts,cr,ht", "at 3,1"),
    ("cuf 2,hts,cuf1,cbt", "at 3,1"),
    ("clear", "\"||\" at 0,0"),
    ("ed", "\"abcde|f|\""),
    ("el", "|f|k"),
    ("el1", "|  hij|"),
    ("ech 2", "|f  ij|"),
    ("ich 2", "|f  gh|"),
    ("dch 2,dch1", "|fj|"),
    ("il1", "abcde||fghij"),
    ("il 2", "\"abcde||\""),
    ("dl1", "abcde|klmno|"),
    ("dl 2", "\"abcde||\""),
    ("ind,ind", "fghij|klmno|\" at 1,2 history 1"),
    ("ri,ri", "\"|abcde|fghij"),
    ("indn 2,E3", "\"klmno||\" at 1,1 history 0"),
    ("rin 2", "\"||abcde"),
    ("csr 0 1,indn 1", "fghij||klmno"),
    ("meml,indn 1", "abcde|klmno|"),
    ("meml,memu,indn 1", "\"fghij|klmno|"),
    ("smglr 1 3,indn 3", "a   e|f   j"),
    ("smglp 2,indn 3", "ab|fg|"),
    ("smgrp 1,indn 3", "  cde|"),
    ("smglr 1 3,mgc,indn 3", "\"||\""),
    ("rep 120 3", "|fxxxj|"),
    ("smir,=1,rmir,=2", "|f12hi|"),
    ("rmam,=12345,smam,=6", "|f1235|6lmno"),
    ("smacs,=q,rmacs,=q", "|f─qij|"),
    ("smcup,=1", "\"| 1|\""),
    ("smcup,=1,rmcup", "|fghij|klmno\" at 1,1"),
    ("bold,dim,sitm,blink,rev,invis,smxx,smul", "pen 0;1;2;3;5;7;8;9;4."),
    ("sitm,ritm,smxx,rmxx,smul,rmul,smso,rmso,bold", "pen 0;1."),
    ("sgr 1 1 0 0 0 1 0 0 0", "pen 0;1;7;4."),
    ("bold,sgr0", "pen 0."),
    ("setaf 9,setab 200", "pen 0;91;48;5;200."),
    ("setaf 1,setab 2,op", "pen 0."),
    ("initc 1 1000 0 0", "entry Some("),
    ("initc 1 1000 0 0,oc", "entry None"),
    ("Cs red", "cursor colour Some("),
    ("Cs red,Cr", "cursor colour None"),
    ("civis", "visible: false"),
    ("civis,cvvis", "visible: true, shape: Default, blinking: true"),
    ("cvvis,civis,cnorm", "visible: true, shape: Default, blinking: false"),
    ("Ss 6", "shape: Bar"),
    ("Ss 6,Se", "shape: Block"),
    ("=^[[?5h,flash", "reversed false"),
    ("bel", "[Bell]"),
    ("Ms c aGk=", "text: \"hi\""),
    ("u7,u9", "sent ^[[2;2R^[[?65;"),
    ("smkx", "sent ^[OA"),
    ("smkx,rmkx", "sent ^[[A"),
    ("BE", "^[[200~p^[[201~"),
    ("BE,BD", "^[[Ap"),
    ("XM 1", "mouse true"),
    ("smir,is2,=1", "|f1hij|"),
    ("smir,rs2,=1", "|f1hij|"),
    ("rs1", "\"||\" at 0,0"),
];

fn run(program: &str, args: &[&str]) -> String {
    let output = Command::new(program).args(args).output().expect(program);
    assert!(output.status.success(), "{program} {args:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn observe(mut vt: Emulator) -> String {
    let (screen, cursor) = (vt.screen(), vt.screen().cursor());
    let mut seen = format!(
        "{:?} at {},{} history {} {cursor:?} reversed {} mouse {} entry {:?} cursor colour {:?}",
        screen.lines().join("|"),
        cursor.col,
        cursor.row,
        screen.history_len(),
        screen.is_reverse_video(),
        vt.mouse_tracking() != MouseTracking::Off,
        screen.redefined_color(1),
        screen.redefined_cursor_color(),
    );
    vt.send_key(Key::Up).unwrap();
    vt.send_paste("p").unwrap();
    feed(&mut vt, "^[[Hx");
    seen += &format!(" sent {} pen {}.", output(&mut vt), style_at(&vt, 0, 0));
    seen + &format!("{:?}", std::iter::from_fn(|| vt.poll_event()).collect::<Vec<_>>())
}

#[test]
#[ignore = "needs tput and infocmp"]
fn every_capability_works_or_has_no_meaning_in_a_pane() {
    let mut covered: BTreeSet<_> = NO_MEANING.split(' ').chain(NOT_OUTPUT.split(' ')).collect();
    for (steps, expected) in CHECKS {
        let mut vt = fed(5, 3, "abcdefghijklmno^[[2;2H");
        for step in steps.split(',') {
            let args: Vec<_> = ["-Txterm-256color"].into_iter().chain(step.split(' ')).collect();
            covered.insert(args[1]);
            feed(&mut vt, &step.strip_prefix('=').map_or_else(|| run("tput", &args), Into::into));
        }
        let seen = observe(vt);
        assert!(seen.contains(expected), "{steps}: no {expected:?} in {seen}");
    }
    let entry = run("infocmp", &["-1x", "xterm-256color"]);
    let names = entry.lines().filter_map(|line| Some(line.strip_prefix('\t')?.split_once('=')?.0));
    let missed: Vec<_> = names.filter(|it| !it.starts_with('k') && !covered.contains(it)).collect();
    assert!(missed.is_empty(), "not checked: {missed:?}");
}
