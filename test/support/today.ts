import * as pulumi from "@pulumi/pulumi";
import * as library from "../../src";
import * as dynamic from "../../src/dynamic";
import type { Release } from "./mocked-stack";

/** The source as it stands, for `mockedUp`. */
export const TODAY: Release = { pulumi, library, dynamic };
