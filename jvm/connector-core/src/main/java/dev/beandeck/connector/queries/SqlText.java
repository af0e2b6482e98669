package dev.beandeck.connector.queries;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns a statement into its shape, which holds no value and is the same for every value. */
public final class SqlText {

  private static final int MAX_LENGTH = 2_000;
  private static final String CUT = "…";
  private static final Pattern DOLLAR_QUOTE = Pattern.compile("\\$(?:[A-Za-z_]\\w*)?\\$");

  private static final List<String> OPEN_LISTS = List.of("IN (?,", "IN (?, ", "in (?,", "in (?, ");

  private final String sql;
  private final boolean doubleQuotesHoldText;
  private final StringBuilder shape = new StringBuilder();
  private int at;

  private SqlText(String sql, boolean doubleQuotesHoldText) {
    this.sql = sql;
    this.doubleQuotesHoldText = doubleQuotesHoldText;
  }

  /** Double quotes hold a name in standard SQL, and a text in MySQL. */
  public static String shapeOf(String sql, boolean doubleQuotesHoldText) {
    var text = new SqlText(sql, doubleQuotesHoldText);
    while (text.at < sql.length() && text.shape.length() <= MAX_LENGTH) {
      text.readToken();
    }
    String shape = text.shape.toString();
    return shape.length() > MAX_LENGTH ? shape.substring(0, MAX_LENGTH - 1) + CUT : shape.strip();
  }

  private void readToken() {
    char first = sql.charAt(at);
    if (first == '\'' || (first == '"' && doubleQuotesHoldText)) {
      readText(first);
    } else if (first == '"' || first == '`') {
      int from = at++;
      skipPast(String.valueOf(first));
      shape.append(sql, from, at);
    } else if (first == '?' || Character.isDigit(first)) {
      at++;
      skipWhile(c -> isWordPart(c) || c == '.');
      placeholder();
    } else if (first == '$') {
      readDollarQuote();
    } else if (isWordPart(first)) {
      readWord();
    } else if (sql.startsWith("--", at) || sql.startsWith("/*", at)) {
      at += 2;
      skipPast(first == '-' ? "\n" : "*/");
      space();
    } else if (Character.isWhitespace(first)) {
      at++;
      space();
    } else {
      shape.append(sql.charAt(at++));
    }
  }

  private void readText(char quote) {
    do {
      at++;
      skipPast(String.valueOf(quote));
      if (at < sql.length() && sql.charAt(at - 2) == '\\') {
        giveUp();
        return;
      }
    } while (at < sql.length() && sql.charAt(at) == quote);
    placeholder();
  }

  private void readDollarQuote() {
    Matcher quote = DOLLAR_QUOTE.matcher(sql).region(at, sql.length());
    if (quote.lookingAt()) {
      at = quote.end();
      skipPast(quote.group());
      placeholder();
    } else {
      shape.append(sql.charAt(at++));
    }
  }

  private void readWord() {
    int from = at;
    skipWhile(SqlText::isWordPart);
    if (wordIs("true", from) || wordIs("false", from)) {
      placeholder();
    } else if (sql.startsWith("'", at) && (wordIs("q", from) || wordIs("nq", from))) {
      giveUp();
    } else {
      shape.append(sql, from, at);
    }
  }

  /** Where a text ends depends on the database here, and a wrong guess would show a value. */
  private void giveUp() {
    shape.append('?').append(CUT);
    at = sql.length();
  }

  /** An IN list keeps one placeholder, or each length would count as a statement of its own. */
  private void placeholder() {
    for (String listSoFar : OPEN_LISTS) {
      int start = shape.length() - listSoFar.length();
      if (start >= 0 && shape.indexOf(listSoFar, start) == start) {
        shape.setLength(start + "IN (?".length());
        return;
      }
    }
    shape.append('?');
  }

  private void space() {
    if (!shape.isEmpty() && shape.charAt(shape.length() - 1) != ' ') {
      shape.append(' ');
    }
  }

  private boolean wordIs(String word, int from) {
    return at - from == word.length() && sql.regionMatches(true, from, word, 0, word.length());
  }

  private void skipPast(String end) {
    int found = sql.indexOf(end, at);
    at = found < 0 ? sql.length() : found + end.length();
  }

  private void skipWhile(IntPredicate belongs) {
    while (at < sql.length() && belongs.test(sql.charAt(at))) {
      at++;
    }
  }

  private static boolean isWordPart(int c) {
    return Character.isLetterOrDigit(c) || c == '_' || c == '$';
  }
}
