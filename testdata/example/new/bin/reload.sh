#!/bin/sh
exec systemctl reload nginx
