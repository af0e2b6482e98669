"use client";

import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { Button } from "@/components/ui/button";
import { Dialog, DialogBody, DialogFooter, DismissButton, useShowDialog } from "@/components/ui/dialog";
import { Code, Snippet } from "@/components/ui/snippet";
import { AGENT_JAR_NAME } from "@/lib/protocols/connector/setup";
import { NodeDialog } from "./node-dialog";

export function AddNodeButton(): ReactNode {
  return (
    <GuardedButton needs="admin" look="primary" icon={Plus} opens={<AddJvmDialog />}>
      Add a JVM
    </GuardedButton>
  );
}

function Step({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section className="flex flex-col gap-2 text-muted">
      <h3 className="font-medium text-ink">{title}</h3>
      {children}
    </section>
  );
}

function AddJvmDialog(): ReactNode {
  const show = useShowDialog();
  return (
    <Dialog title="Add a JVM" description="The agent finds its caches and pools. The application stays as it is.">
      <DialogBody>
        <Step title="1. Give the JVM's machine a token">
          <p>
            Create an API token with the role registrar on the{" "}
            <a href="/access" target="_blank" rel="noreferrer" className="link">
              Access page
            </a>
            , and set these variables:
          </p>
          <Snippet label="the variables">{`export BEANDECK_URL=${location.origin}\nexport BEANDECK_TOKEN=<the token>`}</Snippet>
        </Step>
        <Step title="2. Attach to the running JVM">
          <p>
            Run this as the JVM's user, with Beandeck and a JDK installed on its machine. <Code>jps -l</Code> lists the
            process ids.
          </p>
          <Snippet label="the command">{"beandeck attach <pid>"}</Snippet>
        </Step>
        <Step title="Or start the JVM with the agent">
          <p>
            <a href="/api/v1/agent.jar" download className="link">
              Download {AGENT_JAR_NAME}
            </a>{" "}
            and add one flag. The JVM then joins at every start.
          </p>
          <Snippet label="the flag">{`java -javaagent:${AGENT_JAR_NAME} -jar app.jar`}</Snippet>
        </Step>
      </DialogBody>
      <DialogFooter>
        <span className="mr-auto">
          <Button onClick={() => show(<NodeDialog />)}>Add by Jolokia address</Button>
        </span>
        <DismissButton primary>Done</DismissButton>
      </DialogFooter>
    </Dialog>
  );
}
