/** A formula, markup, both quotes, SQL, LIKE's wildcards, what object names and addresses reserve, a line break and other scripts. */
export const AWKWARD = `=HYPERLINK("x") <marquee>'); DROP TABLE t; -- 100%_ \\ a,b=*?#&/{}\nстрока 行 سطر 😀`;
