//! Things that resemble something else: each is read as what it is, or refused by name.

use crate::{SAMPLE, accepted, check, refused, warns};

const CYCLE: &str = "(1|2),(2|3),(3|1)";

#[test]
fn coded_side_information_is_refused_in_every_notation() {
    for text in [
        "(x1|x2+x3),(x2|x1+x3),(x3|x1+x2)",
        "(x1|x2 + x3),(x2|x1 + x3),(x3|x1 + x2)",
        "(1|2+3),(2|1+3),(3|1+2)",
        "(a|b⊕c),(b|a),(c|a)",
        "(x1|x2 - x3),(x2|x1),(x3|x1)",
        "[[2+3],[1],[1]]",
        "(a|b-c),(b|a),(c|a)",
        "(x1|x2 xor x3),(x2|x1),(x3|x1)",
        "(x1|2x2),(x2|x1)",
        "(x1|2*x2+x3),(x2|x1)",
        "(news|film+quiz),(film|news)",
        "(x1+x2|x3),(x3|x1)",
        r"$(x_1\mid x_2\oplus x_3),(x_2\mid x_1),(x_3\mid x_1)$",
        "K1={x2+x3}, K2={x1}, K3={x1}",
        "{1: [2+3], 2: [1], 3: [1]}",
        "a: b+c\nb: a\nc: a",
        "x1,x2+x3\nx2,x1\nx3,x1",
        "receiver,knows\nx1,x2 + x3\nx2,x1\nx3,x1",
        ",a,b,a+b\na,0,1,0\nb,0,0,1\na+b,0,0,0",
        r#"{"messages": 3, "labels": ["a", "b", "a+b"], "receivers": [{"wants": [1], "knows": [3]}]}"#,
        r#"{"directed": true, "nodes": [{"id": "a"}, {"id": "a+b"}], "links": [{"source": "a", "target": "a+b"}]}"#,
    ] {
        refused("", text, "coded side information");
    }
}

#[test]
fn a_name_may_have_the_sign_of_a_sum() {
    check("", "(C++|C),(C|web-db),(web-db|C++)", CYCLE);
    check("", "a,b\nb,a+b\na+b,a", CYCLE);
    check("", "(A+|A),(A|2a),(2a|A+)", CYCLE);
}

#[test]
fn a_name_that_a_row_has_further_on_starts_no_comment() {
    for name in ["//nas", "#ops", "%tmp", "#_x", "//nas/share", "##a"] {
        for text in [format!("a,{name}\n{name},c\nc,a"), format!("a {name}\n  {name} c\nc a")] {
            assert_eq!(check("", &text, CYCLE).problem.labels().unwrap()[1], name);
        }
    }
    check("", "#,source,target\n1,a,b\n2,b,c\n3,c,a", CYCLE);
}

#[test]
fn a_comment_that_could_be_data_is_named() {
    for text in ["source,target\n#ops,c\na,c\nc,a", "a,c\n//nas,d\nc,a", "a c\n%tmp c\nc a"] {
        refused("", text, "line 2: `");
        refused("edges", text, "could be a row or a comment");
    }
    refused("", "#ops,c\na,c\nc,a", "line 1: `#ops,c` could be a row");
    refused("", "source,target\n1,2\n#ops,1\n2,1", "line 3: `#ops,1` could be a row");
    refused("losses", ",p1,p2\nann,1,0\n#2,0,1\nbob,1,1", "line 3: `#2,0,1` could be a row");
    for text in ["a: b, #ops\nb: a", "#ops: a\na: b\nb: a", "a: b, C#\nb: a", "(a|#b),(#b|a)"] {
        refused("", text, "could be a name or a comment");
    }
    check("", "source,target\n\"#ops\",c\nc,a\na,\"#ops\"", CYCLE);
    check("", "(a|\"#1\"),('#1'|c),(c|a)", CYCLE);
    warns("", "a,b\n#a,c\nb,c\nc,a", CYCLE, "line 2: `#a,c` is taken as a comment");
}

#[test]
fn other_comments_stay_comments() {
    check("", "#source,target\na,b\n# a,c\nb,c\nc,a", CYCLE);
    check("", "#FromNodeId\tToNodeId\n1\t2\n#1\t3\n2\t3\n3\t1", CYCLE);
    check("", "#by hand\n1: 2 #first\n2: 3\n3: 1", CYCLE);
    check("", "#by hand\n(a|b), #first\n(b|c), % second\n(c|a)", CYCLE);
}

#[test]
fn labels_may_be_the_last_column() {
    for (text, labels) in [
        ("a,b,c,name\n0,1,1,a\n0,0,1,b\n1,0,0,c", "abc"),
        ("a;b;c;\n1;0;0;c\n0;1;1;a\n0;0;1;b", "abc"),
        ("a b c who\n0 1 1 a\n0 0 1 b\n1 0 0 c", "abc"),
        ("a,b,c,name\n,x,x,a\n,,x,b\nx,,,c", "abc"),
        ("1,2,3,id\n0,1,1,1\n0,0,1,2\n1,0,0,3", ""),
        ("1,2,3,id\n1,0,0,3\n0,1,1,1\n0,0,1,2", ""),
    ] {
        assert_eq!(
            accepted("", text, SAMPLE).problem.labels().unwrap_or_default().concat(),
            labels
        );
    }
    check("", "a,b,name\n0,1,a\n1,0,b", "(1|2),(2|1)");
    for text in ["p1,p2,p3,site\n1,1,0,ann\n0,0,1,bob", "p1,p2,p3,site\n1,1,0,1\n0,0,1,2"] {
        let problem = check("losses", text, "(1,2|3),(3|1,2)").problem;
        assert_eq!(problem.labels().unwrap(), ["p1", "p2", "p3"]);
    }
    refused("", "a,b,c,name\n0,1,1,a\nn/a,0,1,b\n1,0,0,c", "line 3: `n/a` is not an entry");
    check("pda", "u1,u2,piece\n*,1,1\n1,*,2", "(2|1,3),(3|2,4)");
}

#[test]
fn a_column_of_notes_is_named() {
    refused("", ",a,b,c,notes\na,0,1,1,new\nb,0,0,1\nc,1,0,0", "line 2: column 5 holds notes");
    refused("", "a,b,c,Notes\n0,1,1,new\n0,0,1,old\n1,0,0,gone", "column 4 holds notes");
    refused("", "a,b,c,d\n0,1,1,\n0,0,1,see above\n1,0,0,", "line 3: column 4 holds notes");
    refused("losses", "p1,p2,why\n1,0,rain\n0,1,rain", "column 3 holds notes");
}
