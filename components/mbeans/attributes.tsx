"use client";

import { Lock, Pencil } from "lucide-react";
import type { ReactNode } from "react";
import { GuardedButton } from "@/components/api/permission";
import { EmptyState, Panel } from "@/components/ui/layout";
import { canBuild, shortType } from "@/lib/features/mbeans/java-type";
import { describeOff } from "@/lib/features/mbeans/off";
import type { PinView } from "@/lib/features/mbeans/pins/endpoints";
import type { AttributeView, MBeanView } from "@/lib/features/mbeans/view";
import { WriteDialog } from "./dialogs";
import { OffMark, OffNote } from "./off";
import { PinButton } from "./pins";
import { Value } from "./value";

interface AttributesProps {
  app: string;
  bean: MBeanView;
  pins: PinView[];
}

export function Attributes(props: AttributesProps): ReactNode {
  const { attributes } = props.bean;
  return (
    <Panel>
      <OffNote
        what="A locked attribute cannot be read, or cannot be set."
        members={attributes.map(({ reading, writeOff }) => (reading.state === "off" ? reading : writeOff))}
      />
      {attributes.length === 0 && <EmptyState title="This MBean has no attributes" />}
      <ul aria-label="Attributes" className="divide-y">
        {attributes.map((attribute) => (
          <Attribute key={attribute.name} {...props} attribute={attribute} />
        ))}
      </ul>
    </Panel>
  );
}

function Attribute({
  app,
  bean: { mbean },
  pins,
  attribute,
}: AttributesProps & { attribute: AttributeView }): ReactNode {
  const { name, type, description, reading, writable, writeOff, secret } = attribute;
  const pinnable = !secret && !/^(\[L)?java\.lang\.String/.test(type);
  return (
    <li
      aria-label={name}
      className="grid grid-cols-[minmax(0,1fr)_auto] gap-x-4 px-4 py-2 sm:grid-cols-[minmax(0,2fr)_minmax(0,3fr)_1.75rem]"
    >
      <div className="wrap-anywhere leading-6">
        <span className="font-medium">{name}</span>{" "}
        <span className="ml-1 inline-block text-muted text-xs">{shortType(type)}</span>
        {description && <p className="text-muted text-xs">{description}</p>}
      </div>
      <div className="wrap-anywhere order-last col-span-2 min-w-0 sm:order-none sm:col-span-1">
        {reading.state === "read" && (
          <Value
            value={reading.value}
            label={name}
            beside={
              pinnable
                ? (path) => <PinButton app={app} pin={{ mbean, attribute: name, path }} pins={pins} />
                : undefined
            }
          />
        )}
        {reading.state === "failed" && <p className="py-0.5 text-bad">{reading.reason}</p>}
        {reading.state === "off" && (
          <p className="py-0.5">
            <OffMark {...reading} />
          </p>
        )}
      </div>
      <div className="-my-0.5">
        {writable && (
          <GuardedButton
            needs="admin"
            app={app}
            small
            look="quiet"
            icon={writeOff ? Lock : Pencil}
            aria-label={`Set ${name}`}
            disabledBecause={
              canBuild(type)
                ? writeOff && describeOff("Setting it", writeOff)
                : `The console cannot build a value of type ${shortType(type)}.`
            }
            opens={<WriteDialog app={app} mbean={mbean} attribute={attribute} />}
          />
        )}
      </div>
    </li>
  );
}
