//! The exact names and values that each syntax gives.

use qar_budget::Budget;
use qar_formats::{Document, datatype};
use qar_owl::{Reader, Syntax};
use qar_term::Constant;

use crate::read;

const NAMESPACES: &str = "xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='e:'";

/// Each fact as its predicate and arguments. A literal is in quotes, and has its datatype unless it is a string.
#[track_caller]
fn facts(text: &str) -> Vec<String> {
    let show = |constant: &Constant| match constant.as_deref() {
        Constant::Literal { lexical, datatype: datatype::STRING } => format!("'{lexical}'"),
        Constant::Literal { lexical, datatype } => format!("'{lexical}'{}", datatype.rsplit('#').next().unwrap()),
        Constant::Name(name) => name.to_owned(),
        _ => "_".to_owned(),
    };
    let all = read(text).unwrap().0.facts;
    all.iter()
        .map(|fact| fact.arguments.iter().fold(fact.predicate.clone(), |all, one| all + " " + &show(one)))
        .collect()
}

fn rdf_xml(declarations: &str, content: &str) -> String {
    format!("<!DOCTYPE rdf:RDF [{declarations}]>\n<rdf:RDF {NAMESPACES}>{content}</rdf:RDF>")
}

fn about_a(declarations: &str, properties: &str) -> String {
    rdf_xml(declarations, &format!("<rdf:Description rdf:about='a'>{properties}</rdf:Description>"))
}

#[track_caller]
fn assert_fails(text: &str, words: &str) {
    let error = read(text).unwrap_err().to_string();
    assert!(error.contains(words), "{error}");
}

#[test]
fn white_space_in_an_attribute_is_a_space_unless_it_is_a_reference() {
    let content = "<rdf:Description rdf:about = '\n a ' e:p\n=\n'1\n2\t3\r\n4&#10;&#9;&#13;&break;&kept;'/>";
    let text = rdf_xml("<!ENTITY break '&#10;'><!ENTITY kept '&#38;#10;'>", content);
    assert_eq!(facts(&text), ["e:p a '1 2 3 4\n\t\r \n'"]);
}

#[test]
fn an_entity_is_read_again_where_it_is_used() {
    let declarations = "<!-- it's > 1 --><!ENTITY and '&#38;#38;'><!ENTITY early '&late;\"'><!ENTITY late \"->]'\">\
                        <!ENTITY less '&lt;b&#38;#62;'><!ENTITY and 'second'>";
    let text = about_a(declarations, "<e:p>R&and;D &less; &amp;and;</e:p><e:q e:r='&early;&and;'/>");
    assert_eq!(facts(&text), ["e:p a 'R&D <b> &and;'", "e:r _ '->]'\"&'", "e:q a _"]);
}

#[test]
fn an_entity_may_hold_markup() {
    let declarations = "<!ENTITY x 'X'><!ENTITY one '<e:p>&x;</e:p>'><!ENTITY two '&one;&#60;e:q rdf:resource=\"&x;\"/>'>\
                        <!ENTITY data '<![CDATA[&x;]]>'>";
    let text = about_a(declarations, "&two; <e:r>&lt;&data;&amp;&data;</e:r>");
    assert_eq!(facts(&text), ["e:p a 'X'", "e:q a X", "e:r a '<&x;&&x;'"]);
}

#[test]
fn a_faulty_entity_is_an_error() {
    for (declarations, words) in [
        ("<!ENTITY x '&y;'><!ENTITY y '&x;'>", "in:2: an entity refers to itself"),
        ("<!ENTITY x '<!---->&x;'>", "in:2: an entity refers to itself"),
        ("<!ENTITY x '<e:A>'>", "in:2: an entity opens an element"),
        ("<!ENTITY x '</e:p>'>", "in:2:"),
        ("<!ENTITY x '&#38;'>", "in:2: a bare `&`"),
        ("<!ENTITY x '&#0;'>", "in:1: `&#0;` is no character"),
        ("", "in:2: the entity `x` is not declared"),
    ] {
        assert_fails(&about_a(declarations, "<e:p>&x;</e:p>"), words);
    }
}

#[test]
fn a_declared_attribute_has_its_default() {
    let declarations =
        "<!ATTLIST e:p xml:lang CDATA #FIXED 'en' e:no (a | b) #IMPLIED><!ATTLIST e:q e:r NMTOKENS #REQUIRED>";
    let text = about_a(declarations, "<e:p>x</e:p><e:q e:r=' b   c '/>");
    assert_eq!(facts(&text), ["e:p a 'x'@en", "e:r _ 'b c'", "e:q a _"]);
}

#[test]
fn text_is_joined_across_sections_and_comments() {
    let text = about_a("", "<e:p> a<![CDATA[<&amp;]]><!-- no -->b&#13;\r\n\r</e:p><e:q> </e:q>");
    assert_eq!(facts(&text), ["e:p a ' a<&amp;b\r\n\n'", "e:q a ' '"]);
}

#[test]
fn a_base_is_resolved_against_the_one_around_it() {
    let content = "<e:A xml:base='http://e/d/f#x' rdf:about=''><e:p xml:base='sub/'><e:A xml:base='../g' rdf:ID='i'/></e:p>\
                   <e:q rdf:resource='y'/></e:A><e:A rdf:about='../z'/><e:A xml:base='s/' rdf:about='z'/>";
    let (outer, inner) = ("http://e/d/f", "http://e/d/g#i");
    let expected = [
        format!("e:A {outer}"),
        format!("e:A {inner}"),
        format!("e:p {outer} {inner}"),
        format!("e:q {outer} http://e/d/y"),
    ];
    let found = facts(&rdf_xml("", content));
    assert_eq!(found[..4], expected);
    assert_eq!(found[4..], ["e:A ../z", "e:A s/z"]);
}

#[test]
fn a_language_is_inherited_until_it_is_emptied() {
    let content = "<rdf:Description rdf:about='a' xml:lang='EN-gb' e:p='1'><e:p>2</e:p><e:p xml:lang = ''>3</e:p>\
                   <e:p rdf:datatype='t'>4</e:p><e:p>xml:lang=''</e:p></rdf:Description>";
    let expected = ["e:p a '1'@en-gb", "e:p a '2'@en-gb", "e:p a '3'", "e:p a '4't", "e:p a 'xml:lang='''@en-gb"];
    assert_eq!(facts(&rdf_xml("", content)), expected);
}

#[test]
fn owl_xml_has_bases_and_languages_too() {
    let assertion = |literal: &str| {
        format!(
            "<DataPropertyAssertion xml:base='sub/'><DataProperty IRI=' #p\n'/><NamedIndividual IRI='../a'/>\
             {literal}</DataPropertyAssertion>"
        )
    };
    let typed = format!("<Literal datatypeIRI='{}'>3</Literal>", datatype::STRING);
    let axioms = ["<Literal>1</Literal>", "<Literal xml:lang=''>2&#13;</Literal>", &typed].map(assertion).concat();
    let found = facts(&format!("<Ontology xml:base='http://e/o#' xml:lang='DE'>{axioms}</Ontology>"));
    assert_eq!(found, ["'1'@de", "'2\r'", "'3'"].map(|value| format!("http://e/sub/#p http://e/a {value}")));
}

#[test]
fn an_xml_literal_is_canonical() {
    for (written, canonical) in [
        ("", ""),
        ("'a' &gt; <![CDATA[&]]>&#13;<!-- c -->", "'a' &gt; &amp;&#xD;<!-- c -->"),
        ("<b z='\"' a='1'/>", "<b a=\"1\" z=\"&quot;\"></b>"),
        ("<e:b xmlns:u='u:'><e:i/></e:b><e:b/>", "<e:b xmlns:e=\"e:\"><e:i></e:i></e:b><e:b xmlns:e=\"e:\"></e:b>"),
        ("<b xmlns='h:' xml:lang='en'><i xmlns=''/></b>", "<b xmlns=\"h:\" xml:lang=\"en\"><i xmlns=\"\"></i></b>"),
    ] {
        let text = about_a("", &format!("<e:p rdf:parseType='Literal'>{written}</e:p><e:q>x<!-- -->y</e:q>"));
        assert_eq!(facts(&text), [format!("e:p a '{canonical}'XMLLiteral"), "e:q a 'xy'".to_owned()]);
    }
}

#[test]
fn what_editors_open_is_read_with_a_warning() {
    for (content, fact, warning) in [
        ("<e:B rdf:ID='a'/>\n<e:A rdf:ID='a'/>", "e:A #a", "in:3: the rdf:ID `a` is used twice"),
        ("<e:A rdf:ID='1'/><e:A rdf:ID='2'/>", "e:A #2", "(1 more like it)"),
        ("<e:A about='a b'/>", "e:A a b", "`a b` has a character that no IRI can have"),
        ("<rdf:Description rdf:about='a' xml:lang='en_US' e:p='x'/>", "e:p a 'x'@en_us", "`en_US` is no language tag"),
        ("<e:A rdf:resource='a'/>", "e:A _", "the attribute `rdf:resource` has no meaning"),
    ] {
        let text = rdf_xml("", content);
        assert_eq!(facts(&text).last().unwrap(), fact);
        let warnings = read(&text).unwrap().0.warnings;
        assert!(warnings.len() == 1 && warnings[0].to_string().contains(warning), "{warnings:?}");
    }
}

#[test]
fn rdf_xml_drops_neither_a_type_nor_a_text() {
    assert_eq!(facts(&about_a("", "<e:p rdf:type='C'/>")), ["C _", "e:p a _"]);
    assert_fails(&about_a("", "<e:p>lost<e:A/></e:p>"), "in:2: unexpected text `lost`");
}

#[test]
fn a_relative_iri_stays_as_it_is_written() {
    for iri in ["a", "", "#a", "?a", "/a", "./a", "../a", "a/../b", "//host/a", "qar-relative:a"] {
        let expected = [format!("p {iri} {iri}")];
        assert_eq!(facts(&format!("@prefix : <e:> . <{iri}> <p> <{iri}> .")), expected);
        assert_eq!(facts(&format!("@prefix : <{iri}> . : <p> : .")), expected);
        assert_eq!(facts(&rdf_xml("", &format!("<e:A rdf:about='{iri}'/>"))), [format!("e:A {iri}")]);
    }
    assert_eq!(facts("<a> <p> '1'^^</t> . @base <s/> . <a> <p> <b> ."), ["p a '1'/t", "s/p s/a s/b"]);
    assert_eq!(facts("@base <http://e/d/> . <a> </p> <../b> ."), ["http://e/p http://e/d/a http://e/b"]);
    assert_fails("<a> <p> <b> .\n<a> <p> <b c> .", "in:2:9:");
    assert_fails("@prefix : <#> . :a :p :b\\#c .", "builds IRI #b#c");
}

#[test]
fn a_base_is_known_wherever_a_block_cuts_it() {
    for padding in (64 << 10) - 20..64 << 10 {
        let text = format!("{}@base <http://e/d/> . </a> <p> <b> .", " ".repeat(padding));
        assert_eq!(facts(&text), ["http://e/d/p http://e/a http://e/d/b"]);
    }
}

#[test]
fn a_string_keeps_a_carriage_return_that_is_not_the_files_line_end() {
    for (text, value) in [
        ("<a> <p> '''1\r2''' .", "1\r2"),
        ("<a> <p> '''1\r2\r\n3''' . # it's\n", "1\r2\r\n3"),
        ("<a> <p> '''1\r2\r\n3\\r''' .\r\n", "1\r2\n3\r"),
        ("# it's\r<a> <p> '''1\r2''' .\r", "1\n2"),
        ("Ontology(\nDataPropertyAssertion(<p> <a> \"1\r\n2\"))", "1\r\n2"),
        ("Ontology(\r\nDataPropertyAssertion(<p> <a> \"1\r\n2\"))", "1\n2"),
    ] {
        assert_eq!(facts(text), [format!("p a '{value}'")], "{text:?}");
    }
    for padding in (64 << 10) - 20..64 << 10 {
        let text = format!("\r\n{}<a> <p> '''\r\n\r\r\n''' .", " ".repeat(padding));
        assert_eq!(facts(&text), ["p a '\n\r\n'"]);
    }
}

#[test]
fn an_empty_file_holds_nothing() {
    let blank = ["", " \r\n\t", "\u{FEFF}"];
    let (hashed, xml) = (["# nothing", "# nothing\n\n"], ["<!-- nothing -->", "<?xml version='1.0'?>\n<!-- -->\n"]);
    for (syntax, comments) in [
        (Syntax::Detect, hashed),
        (Syntax::Detect, xml),
        (Syntax::Xml, xml),
        (Syntax::Turtle, hashed),
        (Syntax::NTriples, hashed),
        (Syntax::Functional, hashed),
    ] {
        for text in blank.iter().chain(&comments) {
            let mut sink = Document::default();
            Reader::new(&Budget::unlimited()).read("in", text.as_bytes(), syntax, &mut sink).unwrap();
            assert_eq!(sink.facts, []);
        }
    }
}
