import { expect, test } from "vitest";
import { parseMemberPatterns } from "@/lib/base/jolokia/member-pattern";
import { parseObjectName } from "@/lib/base/jolokia/object-name";
import { Policy } from "./policy";

const allowing = (setting: string) => new Policy(parseMemberPatterns(setting)._unsafeUnwrap());

function onChanging(setting: string, member: string) {
  const [name, operation] = member.split("#");
  return allowing(setting).onChanging(parseObjectName(name), operation);
}

test.each([
  "com.sun.management:type=DiagnosticCommand#jvmtiAgentLoad",
  "com.sun.management:type=HotSpotDiagnostic#dumpHeap",
  "com.sun.management:type=HotSpotDiagnostic#setVMOption",
  "jdk.management.jfr:type=FlightRecorder#copyTo",
  "DefaultDomain:type=MLet#getMBeansFromURL",
  "ch.qos.logback.classic:Name=default,Type=ch.qos.logback.classic.jmx.JMXConfigurator#reloadByURL",
  "org.apache.logging.log4j2:type=Default#ConfigLocationUri",
  "jolokia:agent=1-jvm,type=Config#setHistoryLimitForAttribute",
  "amx-support:type=boot-amx#bootAMX",
  "TopLink:Type=Configuration,Name=Development-a;b#refreshProject",
  "TopLink:Name=Session(lab)#getObjectsInIdentityMap",
  'beandeck:type=Cache,entity=Order,unit="a,b"#values',
  "com.acme:type=Vault#getPassword",
  "com.acme:type=Logging#configLocation",
])("%s is allowed by no wildcard, but by the pattern that its refusal names", (member) => {
  const off = onChanging("*:*#*", member);
  expect(off).toBeDefined();
  expect(onChanging(off.allowWith, member)).toBeUndefined();
});

test("an operation that the console does not know is off until a pattern matches it", () => {
  const pause = "com.acme:type=Jobs,name=mail#pause";
  for (const setting of ["", "com.acme:type=Jobs#pause", "comXacme:*#*", "com.acme:*#pauseAll", "com.acme:kind=*,*#*"])
    expect(onChanging(setting, pause), setting).toBeDefined();
  for (const setting of ["com.*:*#*", "a:b=c#d; com.acme:type=Jobs,*#p*", "com.acme:name=m?il,type=Jobs#pause"])
    expect(onChanging(setting, pause), setting).toBeUndefined();
});

test("a secret is read only by an admin, and only when it is allowed by name", () => {
  const runtime = parseObjectName("java.lang:type=Runtime");
  const onReading = (setting: string, admin: boolean) =>
    allowing(setting).onReading(runtime, "InputArguments", "[Ljava.lang.String;", { admin });
  expect(onReading("*:*#*", true)).toBeDefined();
  expect(onReading("java.lang:*#InputArguments", false)).toBeDefined();
  expect(onReading("java.lang:*#InputArguments", true)).toBeUndefined();
});

test.each([
  "jboss.as:core-service=platform-mbean,type=runtime#systemProperties",
  "jboss.as:core-service=platform-mbean,type=runtime#inputArguments",
  "jboss.as:core-service=platform-mbean,type=runtime#input-arguments",
  "jboss.as:subsystem=datasources,data-source=Shop#password",
  "jboss.as.expr:system-property=db.login#value",
  "com.acme:type=Process#COMMAND_LINE",
])("%s is a secret in any spelling", (member) => {
  const [name, attribute] = member.split("#");
  expect(
    allowing("*:*#*").onReading(parseObjectName(name), attribute, "java.lang.String", { admin: true }),
  ).toBeDefined();
});

test("of a bean named after a secret, only the numbers are read", () => {
  const bean = parseObjectName("com.acme:type=Setting,name=smtp.password");
  expect(allowing("").onReading(bean, "Value", "java.lang.String", { admin: true })).toBeDefined();
  expect(allowing("").onReading(bean, "Reads", "long", { admin: true })).toBeUndefined();
});

test.each(["com.acme:*", "pause", "com.acme#pause", "com.acme:type#pause", "a:b=c#pause()"])(
  "%s is refused as a pattern",
  (setting) => expect(parseMemberPatterns(`a:*#b;${setting}`)._unsafeUnwrapErr()).toContain(`"${setting}" is not`),
);
