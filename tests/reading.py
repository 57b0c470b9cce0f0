"""Reads a PDF back."""

import pypdfium2
import zxingcpp


def pages(path):
    return [" ".join(page.get_textpage().get_text_bounded().split()) for page in pypdfium2.PdfDocument(path)]


def embedded(path):
    pdf = pypdfium2.PdfDocument(path)
    return {each.get_name(): bytes(each.get_data()) for each in map(pdf.get_attachment, range(pdf.count_attachments()))}


def codes(image):
    return [each.text for each in zxingcpp.read_barcodes(image)]


def picture(path, number=0):
    return pypdfium2.PdfDocument(path)[number].render(scale=3).to_pil()
