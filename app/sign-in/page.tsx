import { redirect } from "next/navigation";

/** Every page is the sign-in form to someone signed out. This address is for those who type it from habit. */
export default function SignInPage(): never {
  redirect("/");
}
