"""Follows every link of the site, as far as one page of each sort."""

import json
from collections import deque
from dataclasses import dataclass, field
from functools import cache
from html.parser import HTMLParser
from urllib.parse import parse_qs, urljoin, urlsplit

from django.urls import resolve

# These only sort, page or remember a list.
SAME_PAGE = {"o", "p", "all", "_changelist_filters", "_popup", "_to_field", "_facets", "next"}


class Page(HTMLParser):
    """A page's links, the forms that it posts, and its charts."""

    def __init__(self, html):
        super().__init__()
        self.links, self.posts, self.charts, self.in_json = [], [], [], False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        if tag == "a" and attributes.get("href"):
            self.links.append(attributes["href"])
        elif tag == "form" and attributes.get("method") == "post" and attributes.get("action"):
            self.posts.append(attributes["action"])
        self.in_json = tag == "script" and attributes.get("type") == "application/json"

    def handle_data(self, text):
        if self.in_json and '"traces"' in text:
            self.charts.append(json.loads(text))
            self.links += [
                link for trace in self.charts[-1]["traces"] for link in trace.get("links", []) if link
            ]


@cache
def sort_of(url):
    parts = urlsplit(url)
    match = resolve(parts.path)
    named = tuple(value for value in match.kwargs.values() if isinstance(value, str) and not value.isdigit())
    options = frozenset(
        key for key in parse_qs(parts.query) if key not in SAME_PAGE and not key.startswith("page")
    )
    return match.view_name, named, options


@dataclass
class Crawl:
    responses: dict = field(default_factory=dict)  # by address
    found_on: dict = field(default_factory=dict)
    posts: dict = field(default_factory=dict)  # an address for each view that a form posts to
    charts: list = field(default_factory=list)
    elsewhere: set = field(default_factory=set)

    @property
    def views(self):
        return {sort_of(url)[0] for url in self.responses}


def crawl(client, *starts, every_filter=True):
    """Opens each view once, and once more for each option in its address, or only for its download."""

    def traits(url):
        view, named, options = sort_of(url)
        return {
            (view, named, option) for option in {"", *(options if every_filter else options & {"download"})}
        }

    result, waiting, seen = Crawl(), deque(starts), set().union(*map(traits, starts))
    while waiting:
        url = waiting.popleft()
        response = result.responses[url] = client.get(url)
        if response.status_code == 302:
            links = [response.url]
        elif response.status_code == 200 and response["Content-Type"].startswith("text/html"):
            page = Page(response.text)
            links = page.links
            result.charts += page.charts
            result.posts |= {sort_of(urljoin(url, post))[0]: urljoin(url, post) for post in page.posts}
        else:
            continue
        for link in (urljoin(url, link).partition("#")[0] for link in dict.fromkeys(links)):
            if not link.startswith("/"):
                result.elsewhere.add(link)
            elif not traits(link) <= seen:
                seen |= traits(link)
                result.found_on[link] = url
                waiting.append(link)
    return result
