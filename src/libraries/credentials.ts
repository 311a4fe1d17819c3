/** Whether text holds a URL with a login or a signature in it. The `git@` of an SSH address is neither. */
export function holdsCredential(text: string): boolean {
  return /(?<!ssh):\/\/[^/\s]*@|:\/\/[^/\s]*:[^/\s]*@|[?&][\w-]*(sig|signature|token|key|password)=|\/t\/[\w-]{16,}\//i.test(
    text,
  );
}
