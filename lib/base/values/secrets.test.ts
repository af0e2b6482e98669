import { expect, test } from "vitest";
import { maskSecrets } from "./secrets";

test.each([
  [
    "jdbc:postgresql://db/shop?user=a&password=hunter2&ssl=true",
    "jdbc:postgresql://db/shop?user=a&password=••••&ssl=true",
  ],
  ["jdbc:h2:mem:lab;PASSWORD=hunter 2;MODE=x", "jdbc:h2:mem:lab;PASSWORD=••••;MODE=x"],
  ["jdbc:sqlserver://db;password={hun;ter}}2};encrypt=true", "jdbc:sqlserver://db;password=••••;encrypt=true"],
  ["jdbc:teradata://db;PWD=hunter2", "jdbc:teradata://db;PWD=••••"],
  ["jdbc:mysql://root:hun@ter2@db:3306/shop", "jdbc:mysql://root:••••@db:3306/shop"],
  ["jdbc:oracle:thin:scott/hunter2@//db:1521/x", "jdbc:oracle:thin:scott/••••@//db:1521/x"],
  ["-Djavax.net.ssl.keyStorePassword=hunter2", "-Djavax.net.ssl.keyStorePassword=••••"],
  [
    "TopLink:Name=Session(/file_/a/_lab_url_jdbc_mysql_//root_hun)ter2@db/shop_user_sa)",
    "TopLink:Name=Session(/file_/a/_lab_url_••••)",
  ],
  [
    "TopLink:Name=Development-/file_/a/_lab_url_jdbc_h2_mem_lab;PASSWORD_hunter2,Type=Configuration",
    "TopLink:Name=Development-/file_/a/_lab_url_••••,Type=Configuration",
  ],
])("%s is masked", (text, masked) => {
  expect(maskSecrets(text)).toBe(masked);
});

test.each(["jdbc:postgresql://db:5432/shop?user=a", "The password was refused.", "beandeck:type=Tokens"])(
  "%s is left alone",
  (text) => {
    expect(maskSecrets(text)).toBe(text);
  },
);
