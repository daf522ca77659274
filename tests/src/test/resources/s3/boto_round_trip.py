"""Uploads a file with boto3, and downloads it directly and by a presigned URL."""

import sys
import urllib.request
from pathlib import Path

import boto3


def main(endpoint: str, source: str, folder: str) -> None:
    s3 = boto3.client("s3", endpoint_url=endpoint)
    s3.create_bucket(Bucket="boto")
    s3.upload_file(source, "boto", "größe +1.bin")
    s3.download_file("boto", "größe +1.bin", f"{folder}/direct")
    url = s3.generate_presigned_url("get_object", {"Bucket": "boto", "Key": "größe +1.bin"})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as response:
        Path(folder, "presigned").write_bytes(response.read())


main(*sys.argv[1:])
