//! Tables of losses, and placement delivery arrays.

use itertools::Itertools;

use crate::{accepted, check, read, refused, sizes, warns};

const LOSSES: &str = "(1,4|2,3,5),(2,5|1,3,4),(3,4|1,2,5)";

/// Maddah-Ali and Niesen's placement for three users that each hold a third.
const THIRDS: &str = "(2,3|1,4,7),(4,6|2,5,8),(7,8|3,6,9)";

#[test]
fn losses_as_people_keep_them() {
    for text in [
        include_str!("../../../../fixtures/pitfalls/losses.txt"),
        "10010\n01001\n00110",
        "[[1,0,0,1,0],[0,1,0,0,1],[0,0,1,1,0]]",
        "x . . x .\n. x . . x\n. . x x .",
        "ann 1 0 0 1 0\nbob 0 1 0 0 1\ncat 0 0 1 1 0",
        "1,1,0,0,1,0\n2,0,1,0,0,1\n3,0,0,1,1,0",
        "1 2 3 4 5\n1 0 0 1 0\n0 1 0 0 1\n0 0 1 1 0",
        ",0,1,2,3,4\n0,True,False,False,True,False\n1,0,1,0,0,1\n2,0,0,1,1,0",
        "p1 p2 p3 p4 p5\nann 1 0 0 1 0\nbob 0 1 0 0 1\ncat 0 0 1 1 0",
        "a;b;c;d;e\nx;;;x;\n;x;;;x\n;;x;x;",
        "host,1,2,3,4,5\n101,lost,ok,ok,lost,ok\n102,ok,LOST,ok,ok,lost\n107,ok,ok,lost,lost,ok",
    ] {
        check("losses", text, LOSSES);
    }
    check("losses", "ann,0,1\nbob,1,0", "(2|1),(1|2)");
    let by_packet = "seq,ann,bob,cat\na,1,0,0\nb,0,1,0\nc,0,0,1\nd,1,0,1\ne,0,1,0";
    assert_eq!(
        check("losses transpose", by_packet, LOSSES).problem.labels().unwrap().concat(),
        "abcde"
    );
    assert_eq!(check("losses", "who,a,b\nann,1,0", "(1|2)").problem.labels().unwrap(), ["a", "b"]);
    warns("losses", "Losses on Monday\n1 0\n0 1", "(1|2),(2|1)", "taken as a title");
    warns("losses", "1 0\n0 0\n0 1", "(1|2),(2|1)", "numbered without them: 2");
}

#[test]
fn faulty_losses() {
    refused("losses", "1 0 0\n0 1\n0 0 1", "line 2: row 2 has 2 entries, not 3");
    refused("losses", "1 0 0\n0 2 0", "line 2: row 2 has `2` in column 2: write 1 for a lost");
    refused("losses", "a,b,c\n1,0,0\n0,1,", "line 3: column 3 has no entry");
    refused("losses", "1 x\nx 1", "line 1: column 2 has a cross");
    refused(
        "losses",
        ",a,b\nann,1,0\nbob,0,1\nTotal,1,1",
        "line 4: `Total` starts a row of totals",
    );
    refused("losses", "ann 1 0 n/a 0\nbob 0 1 0\ncat 0 0 1", "line 1: row 1 has `n/a`");
    refused("losses", "a,b,c", "the table has no entries");
    refused("losses", "0 0\n0 0", "no receiver wants anything");
}

#[test]
fn an_array_is_its_caching_problem_and_its_delivery() {
    for text in [
        "* 1 2\n1 * 3\n2 3 *",
        "*,0,1\n0,*,2\n1,2,*",
        r"\begin{pmatrix} * & 1 & 2 \\ 1 & \ast & 3 \\ 2 & 3 & \star \end{pmatrix}",
        ",1,2,3\n1,*,1,2\n2,1,*,3\n3,2,3,*",
        "piece,u1,u2,u3\n1,*,1,2\n2,1,*,3\n3,2,3,*",
        "f1 * 1 2\nf2 1 * 3\nf3 2 3 *",
    ] {
        let reading = check("pda", text, THIRDS);
        assert_eq!(sizes(&reading), ["1/3"; 9].join(" "));
        let delivery = reading.delivery.unwrap();
        let sums = delivery.sums.iter().map(|sum| sum.iter().sorted().join("+")).join(" ");
        assert_eq!((&*sums, &*delivery.faults), ("2+4 3+7 6+8", &[][..]));
    }
    warns("pda", "Example 2\n* 1 2\n1 * 3\n2 3 *", THIRDS, "taken as a title");
    check("pda", "* 1 * 2\n1 * 2 *", "(2|1,3,5,7),(3|2,4,6,8),(6|1,3,5,7),(7|2,4,6,8)");
    assert!(accepted("", "cycle:2", "(1|2),(2|1)").delivery.is_none());
}

#[test]
fn the_cells_that_break_an_array_are_named() {
    let faults = |text| read("pda", text).unwrap().delivery.unwrap().faults;
    assert_eq!(
        faults("* 1\n2 *\n3 3"),
        ["3 is in row 3, column 1 and in row 3, column 2, which share a row"]
    );
    assert_eq!(
        faults("7 *\n7 1\n* 2"),
        ["7 is in row 1, column 1 and in row 2, column 1, which share a column"]
    );
    assert_eq!(
        faults("* 1 2\n3 * 4\n1 5 *"),
        ["1 is in row 1, column 2 and in row 3, column 1, but row 3, column 2 is not *"]
    );
    assert_eq!(faults(&"1 1 1\n".repeat(50)).len(), 5);
    warns("pda", "1 *\n2 3", "(1,2|-),(4|1,3)", "0 in column 1 and 1 in column 2");
    warns("pda", "1 2\n* 1\n1 *", "(1,3|2,5),(4,5|3,6)", "line 1: this row is taken as a piece");
    refused("pda", "* 1\n-1 *\n2 3", "line 2: row 2 has `-1` in column 1: write * or the number");
    refused("pda", "*,1,2\n1,,3\n2,3,*", "line 2: row 2 has nothing in column 2");
}
