import type { ComponentChildren } from "preact";

/** A button that asks for a file. The same file may be chosen twice in a row. */
export function FileButton(props: { accept: string; onFile: (file: File) => unknown; children: ComponentChildren }) {
  const take = ({ currentTarget: input }: { currentTarget: HTMLInputElement }) => {
    const file = input.files?.[0];
    input.value = "";
    if (file) props.onFile(file);
  };
  return (
    <label class="button file">
      {props.children}
      <input type="file" accept={props.accept} onChange={take} />
    </label>
  );
}
