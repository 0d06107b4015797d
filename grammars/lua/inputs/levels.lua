#!/usr/bin/env lua
--[==[ A long comment, which may hold ]] and ]=]. ]==]
print([=[]]]=], [===[
]==]]===])
